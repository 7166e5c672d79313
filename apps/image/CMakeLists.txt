add_library(phasorblur_image STATIC image.cpp)
target_link_libraries(phasorblur_image PUBLIC phasorblur::phasorblur phasorblur_io)
