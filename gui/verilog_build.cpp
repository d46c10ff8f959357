#include "gui/verilog_build.h"

#include "gui/job.h"
#include "sim/runner/add_ons.h"

#include <QStringList>

namespace tonebench::gui {

bool usesVerilog(const Firmware& firmware, const RunOptions& options) {
    return !options.verilog.empty() || (firmware.bundled && firmware.bundled->verilog);
}

void VerilogBuild::start(const Firmware& firmware, const RunOptions& options,
                         std::function<void()> then) {
    abandon();
    QStringList names;
    if (firmware.bundled && firmware.bundled->verilog && options.verilog.empty())
        names.append(firmware.bundled->verilog->file.filename().c_str());
    for (const VerilogModule& module : options.verilog)
        names.append(module.file.filename().c_str());
    files_ = names.join(" and ");
    then_ = std::move(then);
    clock_.start();
    work_ =
        std::async(std::launch::async, [firmware, options] { compileModules(firmware, options); });
}

void VerilogBuild::abandon() {
    abandoned_.remove_if(hasResult<void>);
    if (busy())
        abandoned_.push_back(std::move(work_));
}

bool VerilogBuild::ready() const {
    return hasResult(work_);
}

void VerilogBuild::conclude() {
    work_.get();
    std::exchange(then_, nullptr)();
}

QString VerilogBuild::progress() const {
    constexpr qint64 kPatienceMilliseconds = 300;
    if (!busy() || !clock_.hasExpired(kPatienceMilliseconds))
        return {};
    return QString("Compiling %1, for %2 s so far. Only the first time is slow. Until then, the "
                   "firmware from before runs on.")
        .arg(files_, QString::number(clock_.elapsed() / 1000));
}

} // namespace tonebench::gui
