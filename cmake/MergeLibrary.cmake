# cmake -DLIBRARY=... -DLD=... -DOBJCOPY=... -DOBJDUMP=... -DAR=... -P MergeLibrary.cmake
#
# A third of the static library is names, and templates that its objects repeat. This drops them, by
# linking it into one ELF object. Sections stay apart, so --gc-sections can still leave any out.
cmake_minimum_required(VERSION 3.28)

function(run)
    execute_process(COMMAND ${ARGN} OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
    set(output "${output}" PARENT_SCOPE)
endfunction()

run(${LD} --relocatable --force-group-allocation --unique=.text* --unique=.rodata* --unique=.data*
    --unique=.bss* --unique=.gcc_except_table* --whole-archive ${LIBRARY} -o phasorblur.o)

# A section that holds one function or variable ends with its mangled name.
run(${OBJDUMP} --section-headers phasorblur.o)
string(REGEX MATCHALL " [.][.a-z_]+[.]_Z[^ ]+" renamings "${output}")
list(REMOVE_DUPLICATES renamings)
list(TRANSFORM renamings REPLACE " (([.a-z_]+)[.]_Z.+)" "--rename-section \\1=\\2\n")
file(WRITE renamings.txt ${renamings})
run(${OBJCOPY} --localize-hidden @renamings.txt phasorblur.o)

# Relocations keep many of the internal symbols alive, but a number serves as their name.
run(${OBJDUMP} --syms phasorblur.o)
string(REGEX MATCHALL "\n[0-9a-f]+ l [^\n]* _Z[^ \n]+" internal "${output}")
list(TRANSFORM internal REPLACE ".* " "")
list(REMOVE_DUPLICATES internal)
set(number 0)
set(renamings "")
foreach(name IN LISTS internal)
    math(EXPR number "${number} + 1")
    string(APPEND renamings "${name} phb.${number}\n")
endforeach()
file(WRITE renamings.txt "${renamings}")
run(${OBJCOPY} --redefine-syms=renamings.txt phasorblur.o)

file(REMOVE ${LIBRARY})
run(${AR} rcs ${LIBRARY} phasorblur.o)
