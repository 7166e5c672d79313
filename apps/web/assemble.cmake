# cmake -DCORE=core.js -DFOLDER=… -DSCRIPTS=… -DNODE=… -P assemble.cmake
#
# The page holds its scripts as text, since a browser lets a page on disk load no module or worker.
set(module "")
foreach(script IN LISTS CORE SCRIPTS)
    file(READ ${script} text)
    string(APPEND module "${text}\n")
endforeach()
file(READ sample.js sample)
file(READ worker.js worker)
file(READ page.js page)
file(READ page.html html)

file(WRITE ${FOLDER}/phasorblur.mjs "${module}export { load };\n")
file(READ declare.js declare)
file(WRITE ${FOLDER}/declare.cjs "${module}${declare}")
list(GET NODE 0 node)
execute_process(COMMAND ${node} ${FOLDER}/declare.cjs phasorblur.d.mts.in
                OUTPUT_FILE ${FOLDER}/phasorblur.d.mts COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "@PAGE@" "${page}" html "${html}")
string(REPLACE "@WORKER@" "${module}${sample}\n${worker}" html "${html}")
file(WRITE ${FOLDER}/index.html "${html}")
