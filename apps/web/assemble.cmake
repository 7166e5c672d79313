# cmake -DCORE=core.js -DFOLDER=… -P assemble.cmake
#
# The page holds its scripts as text, since a browser lets a page on disk load no module or worker.
file(READ ${CORE} core)
file(READ interface.js interface)
file(READ worker.js worker)
file(READ page.js page)
file(READ page.html html)

file(WRITE ${FOLDER}/phasorblur.mjs "${core}\n${interface}\nexport { load };\n")
file(COPY_FILE phasorblur.d.mts ${FOLDER}/phasorblur.d.mts)
string(REPLACE "@PAGE@" "${page}" html "${html}")
string(REPLACE "@WORKER@" "${core}\n${interface}\n${worker}" html "${html}")
file(WRITE ${FOLDER}/index.html "${html}")
