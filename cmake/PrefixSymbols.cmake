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
# Lets the library replace a faulty function, too.
execute_process(COMMAND ${OBJCOPY} --wildcard --weaken-symbol=*conform_region_request* ${RUNTIME}
                COMMAND_ERROR_IS_FATAL ANY)
