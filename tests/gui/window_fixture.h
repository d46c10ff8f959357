#pragma once

#include "boards/registry.h"
#include "firmware/toolchain/builder/builder.h"
#include "gui/main_window.h"
#include "gui/timing_page.h"
#include "gui/workbench.h"
#include "tests/gui/offscreen.h"
#include "tests/support/pulse_sink.h"

#include <QApplication>
#include <QPlainTextEdit>
#include <gtest/gtest.h>
#include <qtestkeyboard.h>
#include <qtestmouse.h>

namespace tonebench::gui {

constexpr const char* kCounter = R"(
        .global _start
_start: mov r8, 0x12
        mov r9, lo(count)
        orh r9, hi(count)
loop:   sub r8, -1
        st.w r9[0], r8
        rjmp loop
        .bss
        .type count, @object
        .size count, 4
count:  .skip 4
)";

constexpr const char* kCrash = R"(
        .global _start
_start: mov r8, 0
        orh r8, 0xb800
        ld.w r9, r8[0] /* <b>nothing is here</b> */
)";

class Window : public testing::Test {
protected:
    /// Opens the window, paused, on a run that has lasted for `time`.
    void start(const RunOptions& options, Time time, const Preferences& preferences = {},
               debug::GdbServer* gdb = nullptr) {
        window.reset();
        auto simulation = std::make_unique<Simulation>(catalogue.open(options.firmware), options);
        simulation->runUntil(time);
        window = std::make_unique<MainWindow>(catalogue, std::move(simulation), preferences,
                                              MainWindow::Start::Paused, gdb);
        present(*window, {1280, 720});
        window->refresh();
    }
    void startDemo(const std::vector<const char*>& presses = {}) {
        RunOptions options;
        options.firmware = "demo";
        for (const char* press : presses)
            options.presses.push_back(parsePress(press));
        start(options, 600 * kMillisecond);
    }
    void startOverloadedDemo() {
        startDemo({"SW7@100ms+400ms", "SW5@100ms+400ms", "SW3@100ms+400ms", "SW2@100ms+400ms",
                   "SW0@300ms+100ms"});
    }
    std::string build(const std::string& name, const char* source) const {
        const auto elf =
            toolchain::buildElf(source, {.fileName = folder.write(name + ".s", source)});
        return folder.write(name + ".elf", std::string(elf.begin(), elf.end()));
    }
    void startProgram(const char* source, Time time) {
        RunOptions options;
        options.firmware = build("program", source);
        start(options, time);
    }

    bool soon(const std::function<bool()>& condition) {
        return eventually([&] {
            QApplication::processEvents();
            return condition();
        });
    }
    template <typename Widget>
    Widget& find(const QString& accessibleName = {}) {
        for (QWidget* widget : window->findChildren<QWidget*>()) {
            auto* found = dynamic_cast<Widget*>(widget);
            if (found != nullptr &&
                (accessibleName.isEmpty() || found->accessibleName() == accessibleName))
                return *found;
        }
        throw std::runtime_error("no such widget");
    }
    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        QTest::keyClick(window->windowHandle(), key, modifiers);
    }
    template <typename Question>
    auto ask(Question question) {
        return window->live().ask(std::mem_fn(question));
    }
    TimingGraphs& graphs() { return window->workbench().timing().graphs(); }
    QString processorText() { return find<QPlainTextEdit>("Processor").toPlainText(); }

    ScratchFolder folder;
    Catalogue catalogue{allBoards()};
    std::unique_ptr<MainWindow> window;
};

} // namespace tonebench::gui
