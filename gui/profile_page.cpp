#include "gui/profile_page.h"

#include "gui/flame_graph.h"
#include "gui/profile_table.h"
#include "gui/splitter.h"
#include "gui/units.h"
#include "gui/widgets.h"
#include "sim/runner/insight.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QScrollArea>
#include <QToolButton>

namespace tonebench::gui {
namespace {

/// The latest stretch is a second, or less if that would take long to replay.
constexpr double kLatestBusyCycles = 20e6;

QString summaryOf(const Profile& profile) {
    if (profile.cost.cycles == 0)
        return "Nothing ran in that stretch, or it lies too far back to be replayed.";
    const Time resolution = std::min((profile.to - profile.from) / 10, kMillisecond);
    return QString("%1 from %2 to %3, %4 of them busy. %5")
        .arg(countText(profile.cost.cycles, "cycle", "cycles"),
             momentText(profile.from, resolution), momentText(profile.to, resolution),
             shareText(double(profile.cost.busy()) / double(profile.cost.cycles)),
             profile.exact ? "Every cycle is counted."
                           : "Estimated from samples, without callers.");
}

} // namespace

ProfilePage::ProfilePage(const Links& links)
    : RunPage(links),
      stretch_(makeChoice("Stretch to profile", 22,
                          {"The latest moments", "What the timing graphs show", "The whole run"})),
      by_(makeChoice("Rows", 9, {"By function", "By line"})),
      summary_(paragraph({}, QPalette::PlaceholderText)), flames_(new FlameGraph),
      table_(new ProfileTable("Profile", links)) {
    QBoxLayout* tools = layOutPage(
        *this, new Splitter("profile", Qt::Vertical, {{scrolling(flames_), 2}, {table_, 3}}));
    tools->addWidget(stretch_);
    tools->addWidget(
        buttonFor(makeAction(this, "Measure again", {}, [this] { measure(stretch()); })));
    tools->addStretch();
    tools->addWidget(by_);
    summary_->setContentsMargins(8, 2, 8, 2);
    static_cast<QBoxLayout*>(layout())->insertWidget(1, summary_);
    setFocusProxy(table_);

    connect(stretch_, &QComboBox::activated, this, [this] { measure(stretch()); });
    connect(by_, &QComboBox::currentIndexChanged, this, [this] { showProfile(profile_); });
    flames_->onChosen = [this](const QString& name) { table_->selectFunction(name); };
}

ProfilePage::Stretch ProfilePage::stretch() const {
    return static_cast<Stretch>(stretch_->currentIndex());
}

void ProfilePage::restart() {
    replay_.cancel();
    showProfile({});
    due_ = true;
}

void ProfilePage::showEvent(QShowEvent* /*event*/) {
    // Someone who comes back from a row's code finds the same rows, unless the run has moved on.
    due_ = due_ || stretch() != Stretch::Latest || profile_.to != live().status().time;
}

void ProfilePage::measure(Stretch stretch) {
    stretch_->setCurrentIndex(int(stretch));
    start(live().status());
}

void ProfilePage::start(const LiveStatus& status) {
    due_ = false;
    if (stretch() == Stretch::WholeRun) {
        replay_.cancel();
        showProfile(live().ask([](Simulation& run) { return Insight::of(run).profile(); }));
        return;
    }
    const double seconds =
        kLatestBusyCycles / std::max(status.cpuHertz * status.load, kLatestBusyCycles);
    std::pair<Time, Time> range(status.time - std::min(status.time, Time(seconds * kSecond)),
                                status.time);
    if (stretch() == Stretch::InTimeline)
        range = links().stretchInTimeline();
    replay_.start([work = live().ask([range](Simulation& run) {
        return Insight::of(run).profile(std::min(range.first, run.now()),
                                        std::min(range.second, run.now()));
    })](Job<Profile>::Cancelled cancelled) { return work(&cancelled); });
    summary_->setText("Replaying that stretch, to count every cycle…");
}

void ProfilePage::refreshWords(const LiveStatus& status) {
    // A run that has only just begun is given time to do something.
    if (due_ && (status.time >= kSecond || status.paused || status.stop || status.pace < 1))
        start(status);
    else if (due_)
        summary_->setText("Waiting for the first second of the run…");
    if (std::optional<Profile> profile = replay_.take())
        showProfile(std::move(*profile));
}

void ProfilePage::showProfile(Profile profile) {
    profile_ = std::move(profile);
    summary_->setText(summaryOf(profile_));
    flames_->showTree(profile_.tree);
    table_->showProfile(profile_, static_cast<ProfileTable::By>(by_->currentIndex()));
}

} // namespace tonebench::gui
