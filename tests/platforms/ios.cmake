# Configures as a build for iOS does. Only the pipelines can then be compiled, as there is no SDK.
set(CMAKE_SYSTEM_NAME iOS)
set(CMAKE_INSTALL_NAME_TOOL false)
foreach(language C CXX)
    set(CMAKE_${language}_COMPILER_WORKS ON)
    set(CMAKE_${language}_ABI_COMPILED ON)
    set(CMAKE_${language}_SIZEOF_DATA_PTR 8)
endforeach()
set(CMAKE_HAVE_LIBC_PTHREAD ON)
