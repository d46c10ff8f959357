#pragma once

#include "sim/formats/output_file.h"
#include "sim/kernel/time.h"

#include <cmath>
#include <filesystem>
#include <map>
#include <optional>

namespace tonebench {

/// Streams the JSON of the Trace Event Format. After a failure the run goes on, and close() tells.
class TraceEventWriter {
public:
    /// Throws InputError, as close() does.
    explicit TraceEventWriter(const std::filesystem::path& path);

    /// Later events go to a group of tracks of its own.
    void startProcess(const std::string& name);
    size_t track(const std::string& name);

    /// `name` is JSON already, as are the members in `details`.
    void slice(size_t on, std::string_view name, Time from, Time to, std::string_view details = {});
    void instant(const std::string& on, std::string_view text, Time time);
    /// Only a change is written.
    void count(const std::string& name, Time time, float value);

    const std::optional<std::string>& failure() const { return failure_; }
    void close();

private:
    struct Counter {
        std::string name;
        float value = NAN;
    };

    void add(const std::string& members);

    OutputFile file_;
    const char* separator_ = "";
    std::optional<std::string> failure_;
    size_t process_ = 0;
    size_t tracksMade_ = 100'000; ///< Perfetto would take a track with a process's number for it.
    std::map<std::string, size_t> tracks_;
    std::map<std::string, Counter> counters_;
};

} // namespace tonebench
