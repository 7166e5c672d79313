add_executable(phasorblur-demo canvas.cpp main.cpp night_scene.cpp)
target_link_libraries(phasorblur-demo PRIVATE phasorblur_image)
set_target_properties(phasorblur-demo PROPERTIES UNITY_BUILD ON)
