find_package(Threads REQUIRED)
phasorblur_add_test(runtime_test
    SOURCES default_test.cpp errors_test.cpp exact_test.cpp kernel_test.cpp pixels_test.cpp reference.cpp
            stream_test.cpp video_test.cpp
    LIBRARIES phasorblur::phasorblur Threads::Threads)
# The direct convolution is most of the suite's time.
set_source_files_properties(reference.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-sanitize=all")
