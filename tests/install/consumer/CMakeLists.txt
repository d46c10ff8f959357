# A program of somebody else's, built against the installed package.
cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES CXX)

find_package(Tonebench 0.1 REQUIRED)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE tonebench::boards)
target_compile_definitions(consumer PRIVATE FIRMWARE="${Tonebench_FIRMWARE_DIR}")
