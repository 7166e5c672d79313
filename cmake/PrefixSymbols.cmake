# cmake -DNM=… -DOBJCOPY=… -DPREFIX=… -DRUNTIME=runtime.o -DPIPELINES="a.o;b.o" -P PrefixSymbols.cmake
#
# Renames every symbol that Halide's runtime defines, there and where the pipelines use it. They are
# weak, and would otherwise merge silently with those of an application's own Halide runtime.
execute_process(COMMAND ${NM} --defined-only --extern-only --portability ${RUNTIME}
                OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE "([^ \n]+) [^\n]*" "\\1 ${PREFIX}\\1" renames "${symbols}")
file(WRITE ${RUNTIME}.renames "${renames}")
foreach(object ${RUNTIME} ${PIPELINES})
    execute_process(COMMAND ${OBJCOPY} --redefine-syms=${RUNTIME}.renames ${object}
                    COMMAND_ERROR_IS_FATAL ANY)
endforeach()
# The library replaces one faulty function. The runtime's clean-up at exit goes, since a driver's own
# may have run already.
execute_process(COMMAND ${OBJCOPY} --wildcard --weaken-symbol=*conform_region_request*
                        --remove-section=.fini_array* ${RUNTIME}
                COMMAND_ERROR_IS_FATAL ANY)
