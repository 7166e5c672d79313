add_library(phasorblur_video STATIC
    clip.cpp codecs.cpp container.cpp decoder.cpp encoder.cpp ffmpeg.cpp frames.cpp movie.cpp nut.cpp tracks.cpp y4m.cpp)
target_link_libraries(phasorblur_video PUBLIC phasorblur::phasorblur phasorblur_io)
set_target_properties(phasorblur_video PROPERTIES UNITY_BUILD ON)
