# The program with which search.py tries candidates on the target. It loads them, and links none.
add_executable(phasorblur-trial EXCLUDE_FROM_ALL trial.cpp)
target_include_directories(phasorblur-trial PRIVATE ${PROJECT_SOURCE_DIR}/runtime/include)
target_link_libraries(phasorblur-trial PRIVATE ${CMAKE_DL_LIBS})

# What search.py needs to build a candidate as this tree builds the library.
get_property(isas GLOBAL PROPERTY phasorblur_isas)
list(JOIN isas ", " isas)
get_property(generator GLOBAL PROPERTY phasorblur_generator_file)
get_property(pipelines GLOBAL PROPERTY phasorblur_pipelines_folder)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/toolchain.json CONTENT "{
  \"compiler\": \"${CMAKE_CXX_COMPILER}\",
  \"flags\": \"${CMAKE_CXX_FLAGS}\",
  \"generator\": \"${generator}\",
  \"library\": \"$<TARGET_FILE:phasorblur>\",
  \"pipelines\": \"${pipelines}\",
  \"trial\": \"$<TARGET_FILE:phasorblur-trial>\",
  \"targets\": {${isas}}
}
")
