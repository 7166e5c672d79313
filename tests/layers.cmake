# cmake -DROOT=... -P layers.cmake: fails if a file includes one that it should not know of.
cmake_minimum_required(VERSION 3.28)

# check(FOLDER NAME...): the quoted includes under FOLDER name a file under one of these.
function(check folder)
    file(GLOB_RECURSE files ${ROOT}/${folder}/*.[ch]pp ${ROOT}/${folder}/*.h)
    if(NOT files)
        message(SEND_ERROR "${folder} has no sources")
    endif()
    foreach(file ${files})
        file(STRINGS ${file} lines REGEX "^#include \"")
        foreach(line ${lines})
            if(NOT (line MATCHES "\"([a-z]+)/" AND CMAKE_MATCH_1 IN_LIST ARGN))
                message(SEND_ERROR "${file}: ${line}, but it may include only from ${ARGN}")
            endif()
        endforeach()
    endforeach()
endfunction()

# Each layer of the runtime knows the public headers, itself, and the layers before it.
set(known phasorblur)
check(runtime/include ${known})
foreach(layer base contract kernel planner machine pixels engine run gpu graph field focus api)
    list(APPEND known ${layer})
    check(runtime/${layer} ${known})
endforeach()

file(GLOB entries RELATIVE ${ROOT}/runtime ${ROOT}/runtime/*)
list(REMOVE_ITEM entries ${known} include CMakeLists.txt)
if(entries)
    message(SEND_ERROR "runtime/ has ${entries}, which belong to no layer")
endif()

check(schedules contract schedules)
check(generators contract schedules generators)
check(apps/lib/io io)
check(apps/lib/image phasorblur io image)
check(apps/lib/video phasorblur io video)
