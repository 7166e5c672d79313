add_library(phasorblur_video STATIC frames.cpp y4m.cpp)
target_link_libraries(phasorblur_video PUBLIC phasorblur::phasorblur phasorblur_io)
set_target_properties(phasorblur_video PROPERTIES UNITY_BUILD ON)
