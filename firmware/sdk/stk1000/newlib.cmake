# The C and mathematics libraries: adds newlib's headers to the SDK, and its objects to the lists
# libc and libm.

file(GLOB tarballs /usr/src/newlib/newlib-*.tar.*)
list(POP_BACK tarballs tarball)
set(NEWLIB_TARBALL "" CACHE FILEPATH "newlib's source, if not that of Debian's newlib-source")
if(NEWLIB_TARBALL)
    set(tarball ${NEWLIB_TARBALL})
endif()
if(NOT tarball MATCHES "newlib-(([0-9]+)\\.([0-9]+)\\.([0-9]+))" OR NOT EXISTS "${tarball}")
    message(FATAL_ERROR "newlib's source is missing. Install newlib-source, or set NEWLIB_TARBALL "
        "to a file named like newlib-3.3.0.tar.xz.")
endif()
set(unpacked ${CMAKE_CURRENT_BINARY_DIR}/newlib-${CMAKE_MATCH_1})
file(CONFIGURE OUTPUT ${sdk}/include/_newlib_version.h CONTENT [[
#define _NEWLIB_VERSION "@CMAKE_MATCH_1@"
#define __NEWLIB__ @CMAKE_MATCH_2@
#define __NEWLIB_MINOR__ @CMAKE_MATCH_3@
#define __NEWLIB_PATCHLEVEL__ @CMAKE_MATCH_4@
]])

if(NOT EXISTS ${unpacked})
    set(parts libc/include libc/ctype libc/errno libc/locale libc/misc libc/reent libc/search
        libc/signal libc/stdio libc/stdlib libc/string libc/syscalls libc/time
        libm/common libm/complex libm/math)
    list(TRANSFORM parts PREPEND */newlib/)
    file(ARCHIVE_EXTRACT INPUT ${tarball} DESTINATION ${unpacked}.part PATTERNS ${parts} */COPYING.NEWLIB)
    file(GLOB top ${unpacked}.part/*)
    file(RENAME ${top} ${unpacked})
endif()
set(newlib ${unpacked}/newlib)
sdk_copy(${unpacked} ${sdk} COPYING.NEWLIB)

# The compiler has its own headers for atomics and generic mathematics.
file(GLOB_RECURSE headers RELATIVE ${newlib}/libc/include ${newlib}/libc/include/*.h)
list(REMOVE_ITEM headers ${own_headers} _newlib_version.h stdatomic.h tgmath.h threads.h)
sdk_copy(${newlib}/libc/include ${sdk}/include ${headers})

file(GLOB configuration include/newlib.h include/machine/*.h)
# SMALL_MEMORY makes malloc grow the heap by 128 bytes at a time, not 4,096.
set(newlib_options -w -fno-builtin -fno-strict-aliasing -D_COMPILING_NEWLIB -DSMALL_MEMORY
    -DHAVE_GETTIMEOFDAY -DNO_EXEC -I${newlib}/libm/common)

# newlib_compile(LIST FOLDER LEVEL NAME... [EXCEPT REGEX] [AS name] [DEFINES ...])
#
# Compiles FOLDER/NAME.c for each name, which may hold wildcards. AS joins them into one object.
# That saves build time, but links them all or none, so it is for those that few programs use.
function(newlib_compile list folder level)
    cmake_parse_arguments(PARSE_ARGV 3 part "" "AS;EXCEPT" "DEFINES")
    list(TRANSFORM part_UNPARSED_ARGUMENTS REPLACE "(.+)" "${newlib}/${folder}/\\1.c")
    file(GLOB sources ${part_UNPARSED_ARGUMENTS})
    if(part_EXCEPT)
        list(FILTER sources EXCLUDE REGEX "/(${part_EXCEPT})\\.c$")
    endif()
    if(part_AS)
        list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
        list(JOIN sources "" includes)
        set(sources ${CMAKE_CURRENT_BINARY_DIR}/joined/${part_AS}.c)
        file(CONFIGURE OUTPUT ${sources} CONTENT "${includes}")
    endif()
    list(TRANSFORM part_DEFINES PREPEND -D)
    sdk_compile(${list} SOURCES ${sources} DEPENDS ${configuration}
        OPTIONS ${level} -I${newlib}/${folder} ${newlib_options} ${part_DEFINES})
    set(${list} ${${list}} PARENT_SCOPE)
endfunction()

newlib_compile(libc libc/ctype -Os ctype_ is* to* EXCEPT "isw.*|tow.*|.*_l")
newlib_compile(libc libc/ctype -Os iswspace iswspace_l)
newlib_compile(libc libc/errno -Os errno)
newlib_compile(libc libc/locale -Os lnumeric locale localeconv timelocal)
newlib_compile(libc libc/misc -Os ffs)
newlib_compile(libc libc/reent -Os impure reent sbrkr signgam)
newlib_compile(libc libc/reent -Os AS reentrant_calls
    closer fstatr gettimeofdayr isattyr linkr lseekr openr readr renamer signalr statr timesr
    unlinkr writer)
newlib_compile(libc libc/search -O2 bsearch qsort)
newlib_compile(libc libc/signal -Os raise signal)
newlib_compile(libc libc/syscalls -Os sys* EXCEPT "sys(execve|fcntl|fork|wait)")
newlib_compile(libc libc/time -Os * EXCEPT "strptime|wcsftime")

newlib_compile(libc libc/stdio -Os
    asprintf clearerr fclose fdopen feof ferror fflush fgetc fgetpos fgets fileno findfp fiprintf flags
    fopen fprintf fputc fputs fread freopen fscanf fseek fseeko fsetpos ftell ftello fvwrite fwalk
    fwrite getc getchar gets iprintf makebuf perror printf putc putchar puts refill remove rename
    rewind rget scanf sccl setbuf setvbuf siprintf siscanf sniprintf snprintf sprintf sscanf stdio
    tmpfile tmpnam ungetc vasprintf vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf wbuf
    wsetup)
foreach(family IN ITEMS printf scanf)
    set(source libc libc/stdio -Os vf${family})
    newlib_compile(${source} AS vfi${family} DEFINES INTEGER_ONLY)
    newlib_compile(${source} AS svf${family} DEFINES STRING_ONLY)
    newlib_compile(${source} AS svfi${family} DEFINES INTEGER_ONLY STRING_ONLY)
endforeach()

newlib_compile(libc libc/stdlib -Os
    _Exit __atexit __call_atexit abort abs assert ato* atexit calloc div dtoa environ envlock exit
    gdtoa-* getenv* imax* itoa labs ldiv llabs lldiv malign malloc mblen mbrtowc mbstowcs* mbtowc*
    mlock mprec mstats rand rand_r random realloc strto* system utoa wcrtomb wcsnrtombs wcsrtombs
    wcstombs* wctomb* EXCEPT "strtodg|strtorx")
newlib_compile(libc libc/stdlib -Os *48 AS rand48)
foreach(part IN ITEMS MALLOC FREE REALLOC CALLOC MEMALIGN MALLINFO MALLOC_STATS MALLOPT)
    string(TOLOWER ${part}_r name)
    newlib_compile(libc libc/stdlib -Os mallocr AS ${name} DEFINES INTERNAL_NEWLIB DEFINE_${part})
endforeach()

newlib_compile(libc libc/string -O2 memchr memcmp memmove memset strchr strcpy strlen)
newlib_compile(libc libc/string -Os
    bcmp bcopy bzero index memccpy mempcpy rindex stp* str* u_strerr wcscmp wcscpy wcslen wmemchr
    wmemcmp wmemcpy wmemset
    EXCEPT "str(chr|cmp|cpy|len|signal|verscmp|casestr|nstr|error_r)|.*_l"
    DEFINES PREFER_SIZE_OVER_SPEED)

newlib_compile(libm libm/math -O2 * EXCEPT el_hypot)
newlib_compile(libm libm/common -O2 s_* sf_* math_err* nexttowardf
    EXCEPT "sf_(exp|exp2|log|log2|pow)|.*_data")
newlib_compile(libm libm/common -Os *l nexttoward AS long_double EXCEPT "sf?_.*")
newlib_compile(libm libm/complex -Os cimag* conj* cproj* creal*)
set(parts "c(imag|onj|proj|real).*")
newlib_compile(libm libm/complex -Os * AS complex EXCEPT "${parts}|.*[fl]")
newlib_compile(libm libm/complex -Os *f AS complex_float EXCEPT "${parts}")
newlib_compile(libm libm/complex -Os *l AS complex_long_double EXCEPT "${parts}")
