#include "gui/banner.h"
#include "gui/midi_controls.h"
#include "gui/start_page.h"
#include "sim/debug/debugger.h"
#include "sim/formats/input_file.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/kernel/error.h"
#include "tests/gui/window_fixture.h"

#include <QAbstractButton>
#include <QDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QScopeGuard>
#include <QSettings>
#include <QStatusBar>

#include <fstream>

namespace tonebench::gui {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

TEST(FileWatch, WaitsForQuietAndForTheWriterToClose) {
    const ScratchFolder folder;
    const std::string path = folder.write("image.bin", "old");
    FileWatch watch;
    watch.watch(path);
    FileWatch::Clock::time_point now;
    EXPECT_FALSE(watch.poll(now += 1s));

    std::ofstream writer(path);
    writer << "the first half" << std::flush;
    EXPECT_FALSE(watch.poll(now += 1s));
    EXPECT_FALSE(watch.poll(now += 1s)) << "it is still open";
    writer << " and the second";
    writer.close();
    EXPECT_FALSE(watch.poll(now += 1s));
    EXPECT_FALSE(watch.poll(now += FileWatch::kQuiet / 2));
    EXPECT_TRUE(watch.poll(now += FileWatch::kQuiet / 2));
    EXPECT_FALSE(watch.poll(now += 1s));

    std::filesystem::remove(path);
    EXPECT_FALSE(watch.poll(now += 1s));
    EXPECT_FALSE(watch.poll(now += 1s));
    folder.write("image.bin", "new");
    EXPECT_FALSE(watch.poll(now += 1s));
    EXPECT_TRUE(watch.poll(now += 1s));
}

class Everyday : public Window {
protected:
    void startPolysynth() {
        RunOptions options;
        options.firmware = "polysynth";
        start(options, 100 * kMillisecond);
    }
    void runFor(Time time) {
        window->live().ask([time](Simulation& run) { run.runUntil(run.now() + time); });
    }
    double control(const char* name) {
        return ask(&Simulation::status).controls[findControl(window->live().boardInfo(), name)];
    }
    QString problem() { return find<ProblemStrip>().problem(); }
};

TEST_F(Everyday, ARebuiltImageReloadsWithProbesAndBreakpointsButHalfOfOneDoesNot) {
    startProgram(kCounter, kMillisecond);
    const std::string path = folder.pathOf("program.elf");
    window->live().ask([](Simulation& run) {
        run.addProbe("count");
        debug::Debugger::of(run).addBreakpoint("loop");
    });
    const std::string next = build("next", (" nop\n"s + kCounter).c_str());
    const std::string bytes = readFile(next);

    folder.write("program.elf", bytes.substr(0, bytes.size() / 2));
    ASSERT_TRUE(soon([&] { return problem().contains("program.elf"); }));
    EXPECT_GE(ask(&Simulation::now), kMillisecond);

    const uint32_t before = window->live().firmware().image->findSymbol("loop")->address;
    std::filesystem::rename(next, path);
    ASSERT_TRUE(soon([&] { return ask(&Simulation::now) == 0; }));
    EXPECT_EQ(problem(), "");
    EXPECT_EQ(ask(&Simulation::probes), std::vector<std::string>{"count"});
    press(Qt::Key_F5);
    ASSERT_TRUE(soon([&] { return window->workbench().page() == Workbench::Page::Processor; }));
    const uint32_t pc = window->live().ask([](Simulation& run) { return run.processor().pc(); });
    EXPECT_EQ(window->live().firmware().image->linkedAddress(pc), before + 2);
}

TEST_F(Everyday, AFileThatCouldNotBeOpenedMayStillBeSavedTo) {
    const OverwriteGuard guard;
    startProgram(kCounter, kMillisecond);
    folder.write("take.yaml", "for: 1s\n");
    window->open(folder.pathOf("take.yaml"));
    EXPECT_TRUE(problem().contains("take.yaml")) << qPrintable(problem());
    EXPECT_NO_THROW(OverwriteGuard::checkOutput(folder.pathOf("take.yaml")));
    EXPECT_THROW(OverwriteGuard::checkOutput(folder.pathOf("program.elf")), InputError);
}

TEST_F(Everyday, AProbeThatANewImageLacksIsNamedAndLeftOut) {
    startProgram(kCounter, kMillisecond);
    window->live().ask([](Simulation& run) { run.addProbe("count"); });
    build("program", ".global _start\n_start: rjmp _start\n");
    window->reload();
    EXPECT_EQ(ask(&Simulation::now), 0U);
    EXPECT_TRUE(problem().contains("'count'")) << qPrintable(problem());
}

TEST_F(Everyday, CompilesVerilogWhileTheOldFirmwareCanStillBeWorked) {
    // The real Verilator, held back until the test lets it go.
    const QByteArray path = qgetenv("PATH");
    const QByteArray cache = qgetenv("XDG_CACHE_HOME");
    const auto restore = qScopeGuard([&] {
        folder.write("go", "");
        window.reset();
        qputenv("PATH", path);
        qputenv("XDG_CACHE_HOME", cache);
    });
    std::filesystem::permissions(folder.write("verilator", R"(#!/bin/sh
while [ ! -e "${0%/*}/go" ]; do sleep 0.05; done
[ ! -e "${0%/*}/fail" ] || { echo "%Error: not today"; exit 1; }
PATH=${PATH#*:} exec verilator "$@"
)"),
                                 std::filesystem::perms::owner_all);
    qputenv("PATH", QByteArray(folder.path().c_str()) + ":" + path);
    qputenv("XDG_CACHE_HOME", folder.path().c_str());
    startProgram(kCounter, kMillisecond);
    const auto showsWork = [this] {
        const QLabel& line = *find<ProblemStrip>().findChild<QLabel*>();
        return line.isVisible() && line.text().startsWith("Compiling");
    };

    window->open("quartet-hardware");
    ASSERT_TRUE(soon(showsWork));
    const uint64_t before = ask(&Simulation::status).counters.instructions;
    press(Qt::Key_F10);
    EXPECT_EQ(ask(&Simulation::status).counters.instructions, before + 1);
    folder.write("fail", "");
    folder.write("go", "");
    ASSERT_TRUE(soon([&] { return problem().contains("not today"); })) << qPrintable(problem());
    EXPECT_EQ(window->live().boardInfo().name, "stk1000");

    std::filesystem::remove(folder.pathOf("fail"));
    window->open("quartet-hardware");
    // A busy computer may need more than the usual patience.
    const auto isOver = [&] {
        return window->live().boardInfo().name == "psoc4" || !problem().isEmpty();
    };
    for (int round = 0; round < 5 && !soon(isOver); ++round) {
    }
    EXPECT_EQ(window->live().boardInfo().name, "psoc4") << qPrintable(problem());
    EXPECT_FALSE(showsWork());
}

TEST_F(Everyday, SaysWhenTheSoundIsTooFaintAndWhichSettingHelps) {
    // Feeds the codec a square wave of 2^23 in 2^31, which is -48 dB.
    const std::array<uint32_t, 10> program{0xe59f001c, // ldr r0, the audio port
                                           0xe3a01502, // mov r1, #0x800000
                                           0xe5902004, // 1: ldr r2, [r0, #4]
                                           0xe1b02c22, // lsrs r2, r2, #24
                                           0x15801008, // strne r1, [r0, #8]
                                           0x1580100c, // strne r1, [r0, #12]
                                           0x12611000, // rsbne r1, r1, #0
                                           0xeafffff9, // b 1b
                                           0,          0xff203040};
    const std::string image =
        folder.write("faint.bin", {reinterpret_cast<const char*>(program.data()), sizeof(program)});
    startDemo();
    window->open(image, "de1soc");
    runFor(50 * kMillisecond);
    const Verdict& verdict = find<VerdictBanner>().verdict();
    ASSERT_TRUE(soon([&] { return verdict.level != Verdict::Level::Neutral; }));
    EXPECT_EQ(verdict.level, Verdict::Level::Caution);
    EXPECT_TRUE(verdict.detail.contains("-48 dB") && verdict.detail.contains("audio_gain"))
        << qPrintable(verdict.detail);
}

TEST_F(Everyday, TheStartPageListsAllBundledFirmwareAndOpensByKeyboard) {
    startDemo();
    EXPECT_FALSE(find<StartPage>().isVisible());
    press(Qt::Key_N, Qt::ControlModifier);
    for (const BundledFirmware& firmware : catalogue.bundled())
        EXPECT_TRUE(find<QAbstractButton>(firmware.name.c_str()).isVisible());
    find<QAbstractButton>("polysynth").setFocus();
    press(Qt::Key_Return);
    EXPECT_EQ(window->live().boardInfo().name, "stacksynth");
    EXPECT_TRUE(window->workbench().isVisible());
}

TEST_F(Everyday, SettingsAndDividersComeBackAtTheNextStart) {
    startPolysynth();
    press(Qt::Key_Comma, Qt::ControlModifier);
    find<QLineEdit>("modules").setText("2");
    find<QDialog>().accept();
    QApplication::processEvents();
    QWidget* handle = window->workbench().handle(1);
    QTest::mousePress(handle, Qt::LeftButton, {}, {2, 50});
    QTest::mouseMove(handle, {-120, 50});
    QTest::mouseRelease(handle, Qt::LeftButton);
    const int width = window->workbench().sizes()[0];
    ASSERT_LT(width, 500);

    QSettings store(folder.pathOf("kept.ini").c_str(), QSettings::IniFormat);
    window->preferences().write(store);
    EXPECT_EQ(Preferences::read(store), window->preferences());
    RunOptions options;
    options.firmware = "demo";
    start(options, 0, Preferences::read(store));
    window->open("polysynth");
    QApplication::processEvents();
    EXPECT_EQ(window->live().boardInfo().modules, 2U);
    EXPECT_NEAR(window->workbench().sizes()[0], width, 2);
}

TEST_F(Everyday, ASlideSwitchIsSetFromTheMenuAndStaysOverAReload) {
    RunOptions options;
    options.firmware = "wavetable";
    start(options, kMillisecond);
    const auto choose = [this](const QString& name) {
        for (QMenu* menu : window->findChildren<QMenu*>()) {
            if (!menu->title().endsWith("and buttons"))
                continue;
            Q_EMIT menu->aboutToShow();
            for (QAction* action : menu->actions()) {
                if (action->text() == name)
                    action->trigger();
            }
        }
    };
    choose("SW3");
    runFor(100 * kMillisecond);
    window->reload();
    runFor(100 * kMillisecond);
    ASSERT_TRUE(soon([&] { return window->live().status().time >= 100 * kMillisecond; }));
    EXPECT_EQ(control("SW3"), 1);
    window->refresh();
    choose("SW3");
    runFor(100 * kMillisecond);
    EXPECT_EQ(control("SW3"), 0);
}

TEST(Preferences, OfTheFirstVersionOpenWhole) {
    const ScratchFolder folder;
    const QSettings store(folder
                              .write("old.conf",
                                     "[General]\ndevice=USB\ngeometry=@ByteArray(place)\n"
                                     "muted=true\nrecent=/a.elf, /b.elf\ntheme=2\nvolume=40\n")
                              .c_str(),
                          QSettings::IniFormat);
    EXPECT_EQ(Preferences::read(store),
              (Preferences{ThemeChoice::Dark, "USB", 40, true, {"/a.elf", "/b.elf"}, "place"}));
}

TEST(MidiKeys, HoldAKeyForAsLongAsAnyNoteOrThePedalDoes) {
    Panel panel;
    panel.controls.resize(2);
    panel.controls[0].note = 60;
    panel.controls[1].note = 62;
    std::string told;
    MidiKeys keys;
    keys.onControl = [&told](size_t control, double value) {
        told += (value != 0 ? "+" : "-") + std::to_string(control);
    };
    keys.setPanel(panel);
    const auto send = [&](std::initializer_list<std::vector<uint8_t>> messages) {
        for (const auto& message : messages)
            keys.receive(message);
        return std::exchange(told, {});
    };
    EXPECT_EQ(send({{0x90, 60, 90}, {0x93, 72, 90}, {0x80, 60, 0}}), "+0");
    EXPECT_EQ(send({{0x93, 72, 0}}), "-0");
    EXPECT_EQ(send({{0xb0, 64, 127}, {0x90, 62, 90}, {0x80, 62, 0}}), "+1");
    EXPECT_EQ(send({{0x90, 62, 90}, {0x80, 62, 0}}), "-1+1");
    EXPECT_EQ(send({{0xb0, 64, 0}}), "-1");
    EXPECT_EQ(send({{0x90, 61, 90}, {0xf8}, {0x90, 60}, {}}), "");
    EXPECT_EQ(send({{0x90, 60, 90}, {0xb0, 123, 0}}), "+0-0");
}

TEST_F(Everyday, AMidiKeyboardPlaysTheKeys) {
    startPolysynth();
    window->midi().receive(std::array<uint8_t, 3>{0x90, 69, 100});
    EXPECT_TRUE(soon([&] {
        runFor(kMillisecond);
        return control("KEY9") == 1;
    }));
}

TEST_F(Everyday, AMidiFilePlaysTheKeysFromNowOn) {
    startPolysynth();
    // C and then G, for one beat of half a second each.
    window->open(folder.write("tune.mid", "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x14"
                                          "\0\x90\x3c\x40\x60\x80\x3c\0\0\x90\x43\x40\x60\x80\x43\0"
                                          "\0\xff\x2f\0"s));
    EXPECT_EQ(problem(), "");
    for (const auto& keys : {std::pair(1.0, 0.0), std::pair(0.0, 1.0), std::pair(0.0, 0.0)}) {
        runFor(250 * kMillisecond);
        EXPECT_EQ(std::pair(control("KEY0"), control("KEY7")), keys);
        runFor(250 * kMillisecond);
    }
    window->open(folder.write("bad.mid", "MThd"));
    EXPECT_TRUE(problem().contains("bad.mid"));
}

TEST_F(Everyday, ExportsTheSoundOfWhatWasPlayedAndSavesItAsAScenario) {
    RunOptions options;
    options.firmware = "demo";
    options.wav = folder.pathOf("live.wav");
    start(options, 50 * kMillisecond);
    QTest::keyPress(window->windowHandle(), Qt::Key_A);
    runFor(100 * kMillisecond);
    QTest::keyRelease(window->windowHandle(), Qt::Key_A);
    ASSERT_TRUE(soon([&] {
        runFor(kMillisecond);
        return control("SW7") == 0;
    }));

    for (const auto& [kind, name, expected] :
         {std::tuple(Export::Wav, "again.wav", "WAVE"),
          std::tuple(Export::Html, "run.html", "<svg"),
          std::tuple(Export::Trace, "trace.json", "ABDAC"),
          std::tuple(Export::Vcd, "run.vcd", "$enddefinitions")}) {
        const std::string path = folder.pathOf(name);
        window->exportRun(kind, path);
        ASSERT_TRUE(soon([&] {
            return find<QStatusBar>().currentMessage() == "Wrote " + QString(path.c_str()) ||
                   !problem().isEmpty();
        }));
        ASSERT_EQ(problem(), "");
        EXPECT_NE(readFile(path).find(expected), std::string::npos) << name;
    }
    window->saveScenario(folder.pathOf("played.yaml"));
    EXPECT_NE(readFile(folder.pathOf("played.yaml")).find("press: SW7"), std::string::npos);
    window->finish();
    EXPECT_TRUE(readFile(folder.pathOf("again.wav")) == readFile(options.wav));
}

} // namespace
} // namespace tonebench::gui
