#include "sim/reports/trace_event_writer.h"

#include "sim/kernel/error.h"
#include "sim/reports/markup.h"

#include <utility>

namespace tonebench {
namespace {

std::string inMicroseconds(uint64_t nanoseconds) {
    return fmt::format("{}.{:03}", nanoseconds / 1000, nanoseconds % 1000);
}

} // namespace

TraceEventWriter::TraceEventWriter(const std::filesystem::path& path) : file_(path) {
    file_.write(R"({"displayTimeUnit":"ns","traceEvents":[)");
}

void TraceEventWriter::startProcess(const std::string& name) {
    ++process_;
    tracks_.clear();
    counters_.clear();
    add(fmt::format(R"("ph":"M","name":"process_name","args":{{"name":{}}})", jsonText(name)));
}

size_t TraceEventWriter::track(const std::string& name) {
    const auto [found, fresh] = tracks_.try_emplace(name, tracksMade_ + 1);
    if (fresh)
        add(fmt::format(R"("ph":"M","tid":{},"name":"thread_name","args":{{"name":{}}})",
                        ++tracksMade_, jsonText(name)));
    return found->second;
}

void TraceEventWriter::slice(size_t on, std::string_view name, Time from, Time to,
                             std::string_view details) {
    const Time start = from / kNanosecond;
    add(fmt::format(R"("ph":"X","tid":{},"name":{},"ts":{},"dur":{}{}{}{})", on, name,
                    inMicroseconds(start), inMicroseconds(std::max(to, from) / kNanosecond - start),
                    details.empty() ? "" : R"(,"args":{)", details, details.empty() ? "" : "}"));
}

void TraceEventWriter::instant(const std::string& on, std::string_view text, Time time) {
    add(fmt::format(R"("ph":"i","s":"t","tid":{},"name":{},"ts":{})", track(on), jsonText(text),
                    inMicroseconds(time / kNanosecond)));
}

void TraceEventWriter::count(const std::string& name, Time time, float value) {
    Counter& counter = counters_[name];
    if (counter.name.empty())
        counter.name = jsonText(name);
    if (std::isfinite(value) && std::exchange(counter.value, value) != value)
        add(fmt::format(R"("ph":"C","name":{},"ts":{},"args":{{"value":{}}})", counter.name,
                        inMicroseconds(time / kNanosecond), value));
}

void TraceEventWriter::close() {
    if (failure_)
        throw InputError("{}", *failure_);
    file_.write("\n]}\n");
    file_.commit();
}

void TraceEventWriter::add(const std::string& members) {
    try {
        if (!failure_)
            file_.write(fmt::format("{}\n{{\"pid\":{},{}}}", std::exchange(separator_, ","),
                                    process_, members));
    } catch (const InputError& error) {
        failure_ = error.what();
    }
}

} // namespace tonebench
