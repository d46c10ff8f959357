#include "sim/audio/library_chatter.h"

#include <dlfcn.h>

#include <cstdio>
#include <mutex>
#include <string_view>

namespace tonebench {
namespace {

/// Calls a function that only some hosts have, without making its library a dependency.
template <typename Handler>
bool setHandler(const char* setter, Handler* handler) {
    void* function = dlsym(RTLD_DEFAULT, setter);
    if (function != nullptr)
        reinterpret_cast<void (*)(Handler*)>(function)(handler);
    return function != nullptr;
}

void ignoreAlsaError(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                     const char* /*format*/, ...) {}
void ignoreText(const char* /*text*/) {}

/// Debian's PortAudio prints to `stderr` and does not export its hook. Redirecting the descriptor
/// would also lose what other threads have to say, so the stream gets a filter instead.
void filterPortAudioLines() {
#ifdef __GLIBC__
    cookie_io_functions_t functions{};
    functions.write = [](void* original, const char* bytes, size_t size) {
        const std::string_view text(bytes, size);
        if (text.starts_with("Expression '") && text.find("' failed in '") != text.npos)
            return static_cast<ssize_t>(size);
        return static_cast<ssize_t>(std::fwrite(bytes, 1, size, static_cast<FILE*>(original)));
    };
    if (FILE* filter = fopencookie(stderr, "w", functions)) {
        std::setvbuf(filter, nullptr, _IONBF, 0);
        filter->_fileno = fileno(stderr); // So that isatty(fileno(stderr)) keeps its answer.
        stderr = filter;
    }
#endif
}

} // namespace

void silenceSoundLibraries() {
    static std::once_flag once;
    std::call_once(once, [] {
        setHandler("snd_lib_error_set_handler", ignoreAlsaError);
        setHandler("jack_set_error_function", ignoreText);
        setHandler("jack_set_info_function", ignoreText);
        if (!setHandler("PaUtil_SetDebugPrintFunction", ignoreText))
            filterPortAudioLines();
    });
}

} // namespace tonebench
