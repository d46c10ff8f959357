#include "sim/reports/html_report.h"

#include "sim/formats/output_file.h"
#include "sim/reports/html_page.h"

namespace tonebench {
namespace {

class HtmlReport final : public Attachment {
public:
    HtmlReport(const Simulation& simulation, const std::filesystem::path& path)
        : simulation_(simulation), file_(path), from_(simulation.now()) {}

    const SoundTape& sound() const { return sound_; }

    Time nextVisit() const override { return next_; }
    void visit() override {
        sound_.catchUp(simulation_);
        next_ = simulation_.now() + kSecond / 2;
    }
    void beforeJump() override { visit(); }
    void afterJump() override {
        visit();
        from_ = std::min(from_, simulation_.now());
    }
    void finish() override {
        visit();
        file_.write(htmlPageOf(simulation_, from_, sound_));
        file_.commit();
    }

private:
    const Simulation& simulation_;
    OutputFile file_;
    Time from_;
    Time next_ = 0;
    SoundTape sound_;
};

} // namespace

void attachHtmlReport(Simulation& simulation, const std::filesystem::path& path) {
    simulation.attach(std::make_unique<HtmlReport>(simulation, path));
}

void exportHtmlReport(const Simulation& simulation, const std::filesystem::path& path) {
    OutputFile file(path);
    const HtmlReport* attached = simulation.attached<HtmlReport>();
    SoundTape sound = attached != nullptr ? attached->sound() : SoundTape();
    sound.catchUp(simulation);
    file.write(htmlPageOf(simulation, 0, sound));
    file.commit();
}

} // namespace tonebench
