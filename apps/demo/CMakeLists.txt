add_executable(phasorblur-demo canvas.cpp main.cpp night_scene.cpp)
target_link_libraries(phasorblur-demo PRIVATE phasorblur_image)
set_target_properties(phasorblur-demo PROPERTIES UNITY_BUILD ON)

add_executable(phasorblur-focus-demo focus_demo.cpp still_life.cpp)
target_link_libraries(phasorblur-focus-demo PRIVATE phasorblur_image)
set_target_properties(phasorblur-focus-demo PROPERTIES UNITY_BUILD ON)
