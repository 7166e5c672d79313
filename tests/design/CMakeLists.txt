phasorblur_add_test(design_test
    SOURCES export_test.cpp fit_test.cpp kernel_file_test.cpp plot_test.cpp table_test.cpp
    LIBRARIES phasorblur::design phasorblur_plot)
# Catch2 is slow to compile, so these are built as one. Their file-local names must differ.
set_target_properties(design_test PROPERTIES UNITY_BUILD ON)
