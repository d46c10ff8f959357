// Whatever a guest runs or writes and whatever GDB sends, the host goes on, and the engines agree.

#include "sim/debug/gdb_session.h"
#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"
#include "tests/fuzz/machines.h"
#include "tests/fuzz/target.h"

#include <random>

namespace tonebench::fuzz {
namespace {

/// Random code soon goes astray, so it is entered anew at each piece.
constexpr size_t kPieceBytes = 64;
constexpr double kCyclesOfPiece = 400;
constexpr size_t kWriteBytes = 8;
constexpr size_t kWritesAtOnce = 16;
constexpr size_t kMostPackets = 48;

uint32_t numberIn(std::string_view bytes) {
    return loadValue(reinterpret_cast<const uint8_t*>(bytes.data()),
                     std::min<size_t>(bytes.size(), 4), ByteOrder::Little);
}

Core coreNamedBy(std::string_view bytes) {
    return kCores.at(numberIn(bytes) % kCores.size());
}

/// Limits, small numbers and addresses find more than plain random words do.
uint32_t tellingValue(const Bus& bus, uint32_t kind, uint32_t word) {
    const uint32_t shift = kind / 8 % 32;
    switch (kind % 8) {
    case 0: return 0;
    case 1: return ~0U;
    case 2: return 1U << shift;
    case 3: return word >> shift;
    case 4: return word % 4;
    case 5: return bus.regions()[word % bus.regions().size()].base + 4 * shift;
    default: return word;
    }
}

/// One machine on the reference engine, and on the fastest.
struct EnginePair {
    std::unique_ptr<Simulation> slow;
    std::unique_ptr<Simulation> fast;

    void play(const std::function<void(Simulation&)>& move) const {
        try {
            move(*slow);
            move(*fast);
        } catch (const InputError& error) {
            require(false, fmt::format("any guest runs: {}", error.what()));
        }
        require(slow->now() == fast->now() &&
                    slow->processor().counters() == fast->processor().counters(),
                "the engines agree on time and cycles");
        require(slow->processor().registers() == fast->processor().registers(),
                "the engines agree on registers");
        require(slow->console() == fast->console(), "the engines agree on the output");
    }
};

void enterPiece(System& system, Core core, uint32_t address, std::string_view piece) {
    constexpr uint32_t kThumbState = 1U << 5;
    constexpr uint32_t kSupervisorMode = 0x13;
    std::mt19937 random(numberIn(piece));
    DebugPort& port = *system.processor().debugPort();
    port.takeRequests();
    if (random() % 4 == 0) {
        address = ramAddress(core);
        port.writeMemory(address, {reinterpret_cast<const uint8_t*>(piece.data()), piece.size()});
    }
    for (unsigned number = 0; number <= 12; ++number) {
        const uint32_t kind = random();
        port.writeRegister(fmt::format("r{}", number),
                           random() % 2 == 0 ? ramAddress(core) + 4 * (kind % 32)
                                             : tellingValue(system.bus(), kind, random()));
    }
    port.writeRegister("sp", ramAddress(core) + 0x1000);
    if (core == Core::CortexA9)
        port.writeRegister("cpsr", kSupervisorMode | (random() & kThumbState));
    port.writeRegister("pc", address + 4);
}

void runGuest(Core core, std::string_view code) {
    if (code.empty())
        return;
    const Firmware firmware = guestOf(core, code);
    const EnginePair pair{std::make_unique<Simulation>(firmware, referenceOptions()),
                          std::make_unique<Simulation>(firmware, RunOptions{})};
    const auto span =
        static_cast<Time>(kCyclesOfPiece * kSecond / pair.slow->processor().frequency().hertz());
    pair.play([span](Simulation& run) { run.runUntil(span); });
    for (size_t at = 0; at < code.size(); at += kPieceBytes) {
        pair.play([&](Simulation& run) {
            if (run.stopped() || at % (8 * kPieceBytes) == 0)
                run.reset();
            run.alter([core, at, piece = code.substr(at, kPieceBytes)](System& system) {
                enterPiece(system, core, guestCodeAddress(core) + at, piece);
            });
            run.runUntil(run.now() + span);
        });
    }
    pair.play(lookAt);
}

/// Each has a peripheral, a register, a size and lane, a kind of value, and a word.
void applyWrites(const Bus& bus, std::string_view writes) {
    std::vector<Peripheral*> peripherals;
    for (const Region& region : bus.regions())
        if (region.peripheral != nullptr && !region.peripheral->registers().empty())
            peripherals.push_back(region.peripheral);
    for (; writes.size() >= kWriteBytes; writes.remove_prefix(kWriteBytes)) {
        const auto byte = [&writes](size_t index) { return static_cast<uint8_t>(writes[index]); };
        Peripheral& peripheral = *peripherals[byte(0) % peripherals.size()];
        const std::span<const Register> rows = peripheral.registers();
        const uint32_t offset = rows[(byte(1) + (byte(2) >> 5 << 8)) % rows.size()].offset;
        const unsigned size = byte(2) % 8 < 2 ? 1U << byte(2) % 2 : 4;
        peripheral.write(offset + byte(2) / 8 % 4 / size * size,
                         tellingValue(bus, byte(3), numberIn(writes.substr(4))), size);
        peripheral.read(rows[byte(4) % rows.size()].offset);
    }
}

void writeRegisters(std::string_view bytes) {
    const Core core = coreNamedBy(bytes);
    const EnginePair pair{bootedRun(core, referenceOptions()), bootedRun(core)};
    const Time span = (core == Core::CortexA9 ? 2 : 25) * kMicrosecond;
    for (size_t at = 1; at < bytes.size(); at += kWritesAtOnce * kWriteBytes) {
        pair.play([&](Simulation& run) {
            run.alter([writes = bytes.substr(at, kWritesAtOnce * kWriteBytes)](System& system) {
                applyWrites(system.bus(), writes);
            });
            run.runUntil(run.now() + span);
            if (run.stopped())
                run.reset();
        });
    }
    pair.play([](Simulation& run) { run.finish(); });
}

/// The first line picks the board. Each other one is framed as a packet, unless it starts with `$`.
void talkToSession(std::string_view bytes) {
    using State = debug::gdb::Session::State;
    const std::unique_ptr<Simulation> run = bootedRun(coreNamedBy(bytes));
    debug::Debugger& debugger = debug::Debugger::of(*run);
    debug::gdb::Session session(debugger);
    const Texts lines = split(bytes, "\n");
    for (size_t index = 1; index < std::min(lines.size(), kMostPackets); ++index) {
        const std::string& line = lines[index];
        session.receive(line.starts_with('$') ? line : debug::gdb::frame(line));
        if (session.state() == State::Running)
            run->runUntil(run->now() + 10 * kMicrosecond);
        session.poll();
    }
    if (session.state() < State::Detached)
        require(session.receive("$qAttached#8f").ends_with("$1#31"), "the session still answers");
    session.leave();
    require(debugger.breakpoints().empty() && debugger.watchpoints().empty(),
            "a session leaves nothing behind");
}

Texts codeSeeds() {
    Texts seeds;
    std::mt19937 random(1);
    for (int count = 0; count < 16; ++count) {
        std::string& code = seeds.emplace_back(2048, '\0');
        std::generate(code.begin(), code.end(), [&random] { return static_cast<char>(random()); });
    }
    return seeds;
}

/// A peripheral does little until several of its registers are set, so writes come in runs.
Texts writeSeeds() {
    Texts seeds = codeSeeds();
    for (size_t index = 0; index < seeds.size(); ++index) {
        std::string& writes = seeds[index];
        writes[0] = static_cast<char>(index);
        for (size_t at = 1; at < writes.size(); at += kWriteBytes)
            writes[at] = writes[at - (at - 1) % (kWritesAtOnce * kWriteBytes)];
    }
    return seeds;
}

Texts packetSeeds() {
    constexpr std::array kTalks{
        "qSupported\nQStartNoAckMode\n?\nqC\nqXfer:features:read:target.xml:0,fff\n"
        "qXfer:threads:read::0,fff\nHg0\nHc-1\nT1\ng\np10\nvCont?\nD",
        "m{0:x},10\nM{0:x},4:01020304\nX{0:x},2:ab\nm{1:x},8\nM{1:x},4:ffffffff\nP0=78563412\n"
        "Pf=00010000\nG00\ns\n$m0,4#fd-\x03\nk",
        "Z0,{2:x},2\nZ2,{0:x},4\nZ3,{1:x},4\nc\n$\x03\nvCont;s:1\nvCont;r0,ffff\nbs\nbc\n"
        "z0,{2:x},2\nz2,{0:x},4\nvCont;C05\nvKill",
        "qRcmd,74696d65\nqRcmd,726567697374657273\nqRcmd,726567697374657273204750494f41\n"
        "qRcmd,7265736574\nS05\nc{2:x}"};
    Texts seeds;
    for (const Core core : kCores) {
        const std::unique_ptr<Simulation> run = bootedRun(core);
        const std::vector<Region>& regions = run->system().bus().regions();
        const auto device = std::find_if(regions.begin(), regions.end(),
                                         [](const Region& region) { return region.peripheral; });
        for (const char* talk : kTalks)
            seeds.push_back(fmt::format("{}\n", static_cast<int>(core)) +
                            fmt::format(fmt::runtime(talk), ramAddress(core), device->base,
                                        run->processor().pc()));
    }
    return seeds;
}

Target guestTarget(const char* name, Core core, std::string_view calls) {
    return {name, [core](std::string_view code) { runGuest(core, code); }, codeSeeds, calls, 4096,
            30};
}

} // namespace

std::vector<Target> machineTargets() {
    // A call to the debugger, a return from an exception, and the like.
    constexpr std::string_view kThumbWords =
        "\xab\xbe|\x01\xdf|\x70\x47|\x62\xb6|\x30\xbf|\xfe\xe7";
    return {
        {"gdb", talkToSession, packetSeeds,
         "\n|,|:|;|=|}|#|-1|ffffffff|00000000|fffffffc|e000ed0c|\nbs|\nbc|\nc|\ns|\ng|\nZ4,|\nHg2|"
         "\nvCont;|\nqRcmd,|\nP|\nM",
         1024, 100},
        guestTarget("avr32", Core::Avr32, "\xd6\x73|\xd6\x03|\xd7\x33|\xe3\xb0|\xf4\x10"),
        guestTarget("cortex-m4", Core::CortexM4, kThumbWords),
        guestTarget("cortex-m0", Core::CortexM0, kThumbWords),
        guestTarget("cortex-a9", Core::CortexA9,
                    "\x56\x34\x12\xef|\xab\xdf|\x10\x0f\x01\xee|\x50\x0f\x01\xee|\x10\x0a\xe8\xee"),
        {"registers", writeRegisters, writeSeeds, "\xff\xff\xff\xff", 4096, 60},
    };
}

} // namespace tonebench::fuzz
