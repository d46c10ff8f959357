add_library(tonebench_cortex_m INTERFACE)
add_library(tonebench::cortex_m ALIAS tonebench_cortex_m)
target_include_directories(tonebench_cortex_m INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(tonebench_cortex_m INTERFACE tonebench::kernel)
