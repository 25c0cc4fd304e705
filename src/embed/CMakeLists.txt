# add_subdirectory(this folder), then target_link_libraries(firmware PRIVATE thimble).
# Each module's name is also a target: a program that acts as its command.
cmake_minimum_required(VERSION 3.13)
project(thimble C)

set(modules @MODULES@)
set(uses_simd "@SIMD@")
set(uses_threads "@THREADS@")

list(TRANSFORM modules APPEND .c OUTPUT_VARIABLE sources)
add_library(thimble STATIC ${sources})
target_include_directories(thimble PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(thimble PUBLIC m)
target_compile_options(thimble PRIVATE $<$<NOT:$<CONFIG:MinSizeRel>>:-O2>
  @FLAGS@)

# Debian's compiler for 32-bit ARM leaves NEON off.
execute_process(COMMAND ${CMAKE_C_COMPILER} -dumpmachine OUTPUT_VARIABLE machine OUTPUT_STRIP_TRAILING_WHITESPACE)
if(uses_simd AND machine MATCHES "^arm.*hf$" AND NOT CMAKE_C_FLAGS MATCHES "-mfpu")
  target_compile_options(thimble PRIVATE -mfpu=neon)
endif()

if(uses_threads)
  find_package(Threads REQUIRED)
  target_link_libraries(thimble PUBLIC Threads::Threads)
endif()

foreach(module ${modules})
  string(REPLACE - _ prefix thimble_${module})
  add_executable(${module} EXCLUDE_FROM_ALL command.c)
  target_compile_definitions(${module} PRIVATE MODULE=${prefix})
  target_link_libraries(${module} PRIVATE thimble)
endforeach()
