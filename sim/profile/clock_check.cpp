#include "sim/profile/clock_check.h"

#include "sim/profile/code_names.h"

#include <algorithm>
#include <bit>

namespace tonebench {
namespace {

/// The highest in common use.
constexpr double kHighestAudioRate = 192'000;
constexpr double kLowestAudioRate = 1000;
constexpr double kHighestCpuRate = 2e9;
/// Rates that lie closer are taken to be the same one, rounded.
constexpr double kTolerance = 1.1;

std::string lettersOf(const std::string& name) {
    std::string letters;
    for (const unsigned char letter : name) {
        if (std::isalpha(letter) != 0)
            letters += static_cast<char>(std::tolower(letter));
    }
    return letters;
}

} // namespace

ClockCheck::ClockCheck(const Image& image, const Processor& processor, ByteOrder byteOrder)
    : processor_(processor), byteOrder_(byteOrder) {
    for (const Symbol& symbol : image.symbols) {
        if (symbol.kind != Symbol::Kind::Object || (symbol.size != 2 && symbol.size != 4))
            continue;
        const std::string name = lettersOf(symbol.name);
        const bool isCpuRate =
            holdsAny(name, {"systemcoreclock", "cydelayfreqhz", "cpuhz", "cpufreq"});
        if (!isCpuRate &&
            !holdsAny(name, {"samplerate", "samplingrate", "samplefreq", "samplingfreq"}))
            continue;
        const auto& globals = image.debug.globals;
        const bool isFloat = std::any_of(globals.begin(), globals.end(), [&](const auto& global) {
            return global.address == symbol.address && global.type &&
                   global.type->kind == DataType::Kind::Float;
        });
        (isCpuRate ? cpuRates_ : sampleRates_).push_back({&symbol, isFloat});
    }
    noteCpuRate();
}

void ClockCheck::noteCpuRate() {
    fastestCpu_ = std::max(fastestCpu_, processor_.frequency().hertz());
}

double ClockCheck::valueOf(const Setting& setting) const {
    const std::span<const uint8_t> bytes =
        processor_.memoryAt(setting.symbol->address, setting.symbol->size);
    const uint32_t word = loadValue(bytes.data(), bytes.size(), byteOrder_);
    return setting.isFloat ? double{std::bit_cast<float>(word)} : word;
}

void ClockCheck::review(Finding& finding) const {
    if ((finding.cause != Cause::SlowHandler && finding.cause != Cause::SlowProducer) ||
        finding.form == Finding::Form::Waiting || finding.unfinished || finding.budget == 0)
        return;
    const double overload = std::max(static_cast<double>(finding.spent + finding.entry) /
                                         static_cast<double>(finding.budget),
                                     kTolerance);
    const auto blame = [&finding](Finding::Form form, double hertz, const Setting* setting) {
        finding.cause = Cause::WrongClock;
        finding.form = form;
        finding.otherHertz = hertz;
        finding.variable = setting != nullptr ? plainName(setting->symbol->name) : "";
    };

    for (const Setting& setting : sampleRates_) {
        const double meant = valueOf(setting);
        if (meant >= kLowestAudioRate && finding.sampleRate >= meant * overload)
            return blame(Finding::Form::FastConverter, meant, &setting);
    }
    for (const Setting& setting : cpuRates_) {
        const double meant = valueOf(setting);
        if (meant <= kHighestCpuRate && meant >= finding.cpuHertz * overload)
            return blame(Finding::Form::SlowCpu, meant, &setting);
    }
    if (fastestCpu_ >= finding.cpuHertz * overload)
        blame(Finding::Form::SlowCpu, fastestCpu_, nullptr);
    else if (finding.sampleRate > kHighestAudioRate * kTolerance)
        blame(Finding::Form::FastConverter, 0, nullptr);
}

} // namespace tonebench
