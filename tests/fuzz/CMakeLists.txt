# libFuzzer targets for the parsers that this project wrote. Only those are instrumented.
set(coverage -fsanitize=fuzzer-no-link)
target_compile_options(phasorblur_image PRIVATE ${coverage})
target_compile_options(phasorblur_video PRIVATE ${coverage})
set_property(SOURCE ${PROJECT_SOURCE_DIR}/apps/lib/design/kernel_file.cpp
                    ${PROJECT_SOURCE_DIR}/apps/lib/design/table.cpp
                    ${PROJECT_SOURCE_DIR}/apps/lib/design/table_profile.cpp
                    ${PROJECT_SOURCE_DIR}/apps/lib/design/text.cpp
             TARGET_DIRECTORY phasorblur_design APPEND PROPERTY COMPILE_OPTIONS ${coverage})

set_source_files_properties(${PROJECT_BINARY_DIR}/runtime/tuning_file.cpp TARGET_DIRECTORY phasorblur
                            PROPERTIES COMPILE_OPTIONS ${coverage})

# Makes NAME_fuzzer, and a short run of it that starts from the files in seeds/NAME.
function(add_fuzzer name runs library)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_libraries(${name}_fuzzer PRIVATE ${library})
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
    list(JOIN seeds , seeds)
    add_test(NAME ${name}_fuzzer
             COMMAND ${name}_fuzzer -seed=1 -runs=${runs} -max_len=2048 -seed_inputs=${seeds})
endfunction()

add_fuzzer(exif 50000 phasorblur_image)
add_fuzzer(heif_boxes 50000 phasorblur_image)
add_fuzzer(kernel 10000 phasorblur::design)
add_fuzzer(netpbm 50000 phasorblur_image)
if(PHASORBLUR_WITH_JPEG AND PHASORBLUR_WITH_EXPAT)
    add_fuzzer(portrait 30000 phasorblur_image)
endif()
add_fuzzer(profile 10000 phasorblur::design)
add_fuzzer(tags 50000 phasorblur_image)
add_fuzzer(tuning 5000 phasorblur::phasorblur)
add_fuzzer(y4m 20000 phasorblur_video)
