#include "gui/run_controls.h"

#include "gui/code_pane.h"
#include "gui/icons.h"
#include "gui/processor_page.h"
#include "gui/timing_page.h"
#include "gui/units.h"
#include "gui/widgets.h"
#include "gui/workbench.h"
#include "sim/kernel/error.h"

#include <QComboBox>
#include <QMenu>
#include <QToolBar>

namespace tonebench::gui {

using debug::Debugger;
using debug::Step;

RunControls::RunControls(QMenu& menu, QToolBar& tools, Workbench& workbench)
    : QObject(&menu), workbench_(workbench), pace_(new QComboBox) {
    runOrPause_ = makeAction(this, {}, Qt::Key_F5, [this] {
        if (live_->status().paused && !searching())
            live_->run();
        else
            pause();
    });
    QAction* instruction = makeAction(this, "Step", Qt::Key_F10, [this] {
        pause();
        live_->step();
        workbench_.showPage(Workbench::Page::Processor);
    });
    stepSample_ = makeAction(this, "Step one sample", Qt::SHIFT | Qt::Key_F10, [this] {
        pause();
        live_->advance(static_cast<Time>(kSecond / live_->status().audio.sampleRate),
                       std::chrono::seconds(3));
    });
    QAction* back = makeAction(this, "Rewind", Qt::CTRL | Qt::Key_Z, [this] {
        const std::optional<Time> marked = workbench_.timing().graphs().markedMoment();
        rewind(marked ? *marked : live_->ask([](Simulation& run) {
            return std::max(run.now() - std::min(run.now(), kSecond), run.earliestRewind());
        }));
    });
    reset_ = makeAction(this, "Reset", Qt::CTRL | Qt::Key_F5, [this] { live_->reset(); });
    decorate(instruction, iconOf(Glyph::Step), "Run one instruction");
    decorate(back, iconOf(Glyph::Rewind),
             "Go back to the moment that is marked in the timing graphs, or else by one second");
    decorate(reset_, iconOf(Glyph::Reset), "Press the board's reset button");
    forwards_ = {instruction};
    backwards_ = {back};
    menu.addActions({runOrPause_, instruction, stepSample_, back, reset_});
    tools.addActions({runOrPause_, instruction, back, reset_});
    workbench.timing().graphs().addAction(back);
    // Or the buttons beside it would move whenever its word changes.
    tools.widgetForAction(runOrPause_)
        ->setMinimumWidth(tools.fontMetrics().horizontalAdvance("Pause") + 42);
    addPace(menu, tools);
    addSteps(menu);
}

void RunControls::addPace(QMenu& menu, QToolBar& tools) {
    pace_->setAccessibleName("Speed");
    pace_->setToolTip("Slow motion is silent");
    pace_->setFocusPolicy(Qt::TabFocus);
    pace_->addItem("Real time", 1.0);
    for (const int divisor : {4, 10, 100, 1000, 10'000})
        pace_->addItem(QString("Slow 1/%1").arg(divisor), 1.0 / divisor);
    connect(pace_, &QComboBox::currentIndexChanged, this,
            [this] { live_->setPace(pace_->currentData().toDouble()); });
    tools.addWidget(pace_);
    tools.addSeparator();
    menu.addSeparator();
    menu.addAction(makeAction(this, "Slower", Qt::Key_F7, [this] {
        pace_->setCurrentIndex(std::min(pace_->currentIndex() + 1, pace_->count() - 1));
    }));
    menu.addAction(makeAction(this, "Faster", Qt::Key_F8, [this] {
        pace_->setCurrentIndex(std::max(pace_->currentIndex() - 1, 0));
    }));
}

void RunControls::addSteps(QMenu& menu) {
    QList<QAction*> buttons;
    const auto add = [&](const QString& text, const QKeySequence& keys,
                         std::function<void()> effect, const QString& word = {},
                         Glyph glyph = Glyph::Step) {
        QAction* action = makeAction(this, text, keys, std::move(effect));
        menu.addAction(action);
        if (!word.isEmpty()) {
            action->setIconText(word);
            buttons.append(decorate(action, iconOf(glyph), text));
        }
        return action;
    };
    menu.addSeparator();
    forwards_ << add(
                     "Step to the next line", Qt::Key_F6, [this] { step(Step::Over); }, "Line",
                     Glyph::StepOver)
              << add(
                     "Step into a call", Qt::Key_F11, [this] { step(Step::Into); }, "Into",
                     Glyph::StepInto)
              << add(
                     "Step out of this function", Qt::SHIFT | Qt::Key_F11,
                     [this] { step(Step::Out); }, "Out", Glyph::StepOut);
    menu.addSeparator();
    buttons.append(nullptr);
    backwards_ << add(
                      "Back to the line before", Qt::SHIFT | Qt::Key_F6,
                      [this] { goBack(Step::Over); }, "Line back", Glyph::StepBackOver)
               << add(
                      "Back by one instruction", Qt::CTRL | Qt::Key_F10,
                      [this] { goBack(Step::Instruction); }, "Step back", Glyph::StepBack)
               << add("Back into a call", Qt::CTRL | Qt::Key_F11, [this] { goBack(Step::Into); })
               << add("Back to where this function was called", Qt::CTRL | Qt::SHIFT | Qt::Key_F11,
                      [this] { goBack(Step::Out); })
               << add(
                      "Run backwards to a breakpoint", Qt::SHIFT | Qt::Key_F5,
                      [this] { goBack(std::nullopt); }, "Run back", Glyph::RunBack);
    menu.addSeparator();
    add("Set or clear a breakpoint", Qt::Key_F9, [this] {
        // Never at a cursor that cannot be seen.
        if (workbench_.page() == Workbench::Page::Processor)
            workbench_.processor().code().toggleBreakpoint();
        workbench_.showPage(Workbench::Page::Processor);
    })->setIcon(iconOf(Glyph::Breakpoint));
    workbench_.processor().addTools(buttons);
}

void RunControls::attach(LiveSimulation& live) {
    live_ = &live;
    endSearch();
    shownBreak_ = kNever;
    pace_->setCurrentIndex(0);
}

void RunControls::pause() {
    endSearch();
    live_->pause();
    live_->post([](Simulation& run) {
        if (auto* debugger = run.attached<Debugger>())
            debugger->cancel();
    });
}

void RunControls::step(Step step) {
    pause();
    workbench_.showPage(Workbench::Page::Processor);
    workbench_.links().attempt([&] {
        live_->ask([step](Simulation& run) { Debugger::of(run).step(step); });
        live_->run();
    });
}

void RunControls::goBack(std::optional<Step> step) {
    pause();
    workbench_.showPage(Workbench::Page::Processor);
    workbench_.links().attempt([&] {
        live_->ask([step](Simulation& run) {
            if (step)
                Debugger::of(run).stepBack(*step);
            else
                Debugger::of(run).continueBack();
        });
        searchTimer_ = startTimer(0);
    });
}

void RunControls::timerEvent(QTimerEvent* /*event*/) {
    if (!live_->ask([](Simulation& run) { return Debugger::of(run).search(); }))
        endSearch();
}

void RunControls::endSearch() {
    if (searching())
        killTimer(std::exchange(searchTimer_, 0));
}

void RunControls::rewind(Time time) {
    workbench_.links().attempt([&] {
        if (gdbAttached_)
            throw InputError("GDB is in charge of this run; go back with its reverse commands");
        const Time earliest = live_->ask([](Simulation& run) { return run.earliestRewind(); });
        if (time < earliest)
            throw InputError("that is too far back; choose a moment since {}, where the line below "
                             "the timing graphs is blue",
                             formatTime(earliest));
        pause();
        const Time now = live_->ask([time](Simulation& run) {
            run.rewind(time);
            return run.now();
        });
        TimingGraphs& graphs = workbench_.timing().graphs();
        graphs.clearMarks();
        if (!graphs.timeWindow().following())
            graphs.follow(true);
        workbench_.links().say("Rewound to " + momentText(now, kMillisecond) +
                               ". Run repeats what was played from here, until you play something "
                               "else.");
    });
}

void RunControls::refresh(const LiveStatus& status) {
    bool atBreakpoint = false;
    live_->ask([&](Simulation& run) {
        const auto* debugger = run.attached<Debugger>();
        gdbAttached_ = debugger != nullptr && debugger->gdbAttached();
        const auto reason = debugger != nullptr ? debugger->pause() : std::nullopt;
        atBreakpoint = reason && reason->reason == debug::Pause::Reason::Breakpoint;
    });
    if (atBreakpoint && !gdbAttached_ && status.paused &&
        std::exchange(shownBreak_, status.time) != status.time)
        workbench_.showPage(Workbench::Page::Processor);

    const bool still = (status.paused || status.stop) && !searching();
    if (const QString text = still ? "Run" : "Pause"; runOrPause_->text() != text) {
        runOrPause_->setText(text);
        decorate(runOrPause_, iconOf(still ? Glyph::Run : Glyph::Pause), text);
    }
    const bool ours = !gdbAttached_;
    runOrPause_->setEnabled(ours && (!status.stop || searching()));
    stepSample_->setEnabled(ours && !status.stop && status.audio.sampleRate > 0);
    reset_->setEnabled(ours);
    for (QAction* action : forwards_)
        action->setEnabled(ours && !status.stop);
    for (QAction* action : backwards_)
        action->setEnabled(ours);
}

} // namespace tonebench::gui
