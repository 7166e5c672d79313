# Gives phasorblur::phasorblur and, if the apps were built, phasorblur::design.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/phasorblurTargets.cmake)
