#include "sim/devices/psoc4/peripherals.h"

#include "sim/devices/psoc4/timing.h"

namespace tonebench::psoc4 {

namespace {

constexpr uint32_t kPowerControl = 0x00;
constexpr uint32_t kPowerStop = 0x2c;
constexpr uint32_t kDeepest = 1U << 31;

constexpr Register kPowerRegisters[] = {
    {"CONTROL", kPowerControl, kReadWrite, 0x20, "LPM_READY:5 HIBERNATE:31"},
    {"INTR", 0x04, kWriteOnly},
    {"INTR_MASK", 0x08},
    {"KEY_DELAY", 0x0c},
    {"PWRSYS_CONFIG", 0x10},
    {"BG_CONFIG", 0x14},
    {"VMON_CONFIG", 0x18},
    {"DFT_SELECT", 0x1c},
    {"DDFT_SELECT", 0x20},
    {"DFT_KEY", 0x24},
    {"BOD_KEY", 0x28},
    {"STOP", kPowerStop, kReadWrite, 0, "TOKEN:7-0 FREEZE:17 STOP:31"},
};
constexpr Register kCauseRegisters[] = {{"CAUSE", 0, kReadWrite, 0, "RESET_WDT:0 RESET_SOFT:4"}};
constexpr Register kPortCauseRegisters[] = {{"INTR_CAUSE", 0, kReadOnly, 0, "PORT_INT:6-0"}};
constexpr Register kUdbInterruptRegisters[] = {{"CFG", 0}};
constexpr Register kAmplifierRegisters[] = {{"DFT_CTRL", 0x30}};
constexpr Register kBiasRegisters[] = {{"DSAB_CTRL", 0xe00}};

constexpr uint32_t kBlockSize = 0x10000;

/// The counter whose line is on each pair of pins, with the complement on the odd one.
constexpr int kCounterOnPins[kPorts][4] = {{0, 1, 1, 2},    {0, 1, 2, 3},    {-1, -1, -1, -1},
                                           {0, 1, 2, 3},    {0, -1, -1, -1}, {3, -1, -1, -1},
                                           {-1, -1, -1, -1}};
constexpr PinId kTransmitPins[kSerialBlocks][3] = {{{0, 5}, {1, 5}, {3, 1}},
                                                   {{0, 1}, {3, 5}, {5, 1}}};

std::deque<Port> makePorts(Fabric& fabric, AudioPins& audio) {
    std::deque<Port> ports;
    for (unsigned number = 0; number < kPorts; ++number)
        ports.emplace_back(fabric, audio, number);
    return ports;
}

} // namespace

Peripherals::ResetCauses::ResetCauses(System& system) : Unit(system, "RES", kCauseRegisters) {}

void Peripherals::ResetCauses::note(ResetCause cause) {
    reg(0) = cause == ResetCause::External ? 0 : value(0) | static_cast<uint32_t>(cause);
}

Peripherals::PortRequests::PortRequests(Fabric& fabric, std::deque<Port>& ports)
    : Unit(fabric.system(), "GPIO", kPortCauseRegisters) {
    Wire& any = fabric.addWire("GPIO request");
    fabric.connectInterrupt(kAllPortsIrq, any);
    for (unsigned number = 0; number < kPorts; ++number) {
        Wire& request = ports[number].request();
        if (number < kAllPortsIrq)
            fabric.connectInterrupt(number, request);
        request.connect([this, number, &request, &any](Edges edges) {
            reg(0) = (value(0) & ~(1U << number)) | uint32_t{request.high()} << number;
            any.set(value(0) != 0, edges.back());
        });
    }
}

Peripherals::Peripherals(System& system, CoreLink& core, int clockError)
    : fabric_(system, core), audio_(system), clocks_(fabric_, clockError),
      ports_(makePorts(fabric_, audio_)), portRequests_(fabric_, ports_), tcpwm_(fabric_, clocks_),
      udbs_(fabric_, clocks_), cpuss_(fabric_, clocks_),
      watchdog_(fabric_, clocks_.select(), [this] { reset(ResetCause::Watchdog); }),
      radio_(system, clocks_), resetCauses_(system),
      power_(system, "PWR", kPowerRegisters,
             [this, &system] {
                 if (power_.has(kPowerStop, kDeepest))
                     system.diagnostics().warn(Blame::NotModelled,
                                               "stop mode is not modelled: the chip runs on");
             }),
      udbInterrupts_(system, "UDB_INT", kUdbInterruptRegisters) {
    for (unsigned number = 0; number < kSerialBlocks; ++number)
        serialBlocks_.emplace_back(fabric_, number, clocks_.peripheral(kFirstSerialClock + number));
    offerPinFunctions();
    mapRegisters();
}

void Peripherals::map(uint32_t base, uint32_t size, Peripheral& peripheral) {
    fabric_.system().bus().map(base, size, peripheral, timing::kRegisters);
}

/// The busiest come first, where the bus finds them soonest.
void Peripherals::mapRegisters() {
    for (unsigned number = 0; number < kCounters; ++number)
        map(0x40200100 + 0x40 * number, 0x40, tcpwm_.counter(number));
    for (unsigned number = 0; number < kPorts; ++number)
        map(0x40040000 + 0x100 * number, 0x100, ports_[number]);
    fabric_.system().bus().map(0x400f0000, 0x3000, udbs_, timing::kUdb);
    map(0x40200000, 0x100, tcpwm_);
    for (unsigned number = 0; number < kSerialBlocks; ++number)
        map(0x40240000 + kBlockSize * number, kBlockSize, serialBlocks_[number]);
    for (unsigned number = 0; number < kPorts; ++number)
        map(0x40020000 + 0x100 * number, 0x100, ports_[number].multiplexer());
    map(0x40010000, kBlockSize, clocks_.dividers());
    map(0x40041000, 0x100, portRequests_);
    map(0x400b0000, 0x100, power_);
    map(0x400b0100, 0x100, clocks_.select());
    map(0x400b0200, 0x100, watchdog_);
    map(0x400b0300, 0x100, resetCauses_);
    map(0x400bff00, 0x100, clocks_.trims());
    map(0x400f8000, 0x100, udbInterrupts_);
    map(0x40100000, 0x1000, cpuss_);
    map(0x402e0000, kBlockSize, radio_);
    mapAbsentBlocks();
}

void Peripherals::mapAbsentBlocks() {
    const auto add = [this](uint32_t base, uint32_t size, const char* name, std::string_view what,
                            std::span<const Register> table = {}) {
        map(base, size,
            absentBlocks_.emplace_back(fabric_.system(), name,
                                       "belongs to " + std::string(what) + ": it stays idle",
                                       table));
    };
    constexpr std::string_view kAnalogue = "the analogue blocks, which are not modelled";
    add(0x40280000, kBlockSize, "CSD", "CapSense, which is out of scope");
    add(0x40030000, kBlockSize, "TST", "the test logic, which is not modelled");
    add(0x40101000, 0x1000, "DMAC", "the DMA controller, which is not modelled");
    add(0x40110000, kBlockSize, "SPCIF", "the flash controller, which is not modelled");
    add(0x402a0000, kBlockSize, "LCD", "the LCD driver, which is not modelled");
    add(0x402b0000, kBlockSize, "LPCOMP", kAnalogue);
    add(0x40300000, kBlockSize, "CTBM0", kAnalogue, kAmplifierRegisters);
    add(0x40310000, kBlockSize, "CTBM1", kAnalogue, kAmplifierRegisters);
    add(0x403a0000, kBlockSize, "SAR", kAnalogue);
    add(0x403f0000, kBlockSize, "PASS", kAnalogue, kBiasRegisters);
    add(0xf0000000, 0x1000, "ROMTABLE", "the debugger's table, which is not modelled");
}

void Peripherals::offerPinFunctions() {
    for (unsigned port = 0; port < kPorts; ++port) {
        for (unsigned pin = 0; pin < pinsOf(port); ++pin) {
            if (const int number = kCounterOnPins[port][pin / 2]; number >= 0) {
                Counter& counter = tcpwm_.counter(number);
                ports_[port].offer(pin, PinFunction::Counter,
                                   {pin % 2 == 0 ? &counter.line() : &counter.complement()});
            }
        }
    }
    for (unsigned number = 0; number < kSerialBlocks; ++number)
        for (const PinId& pin : kTransmitPins[number])
            ports_[pin.port].offer(pin.pin, PinFunction::Uart,
                                   {&serialBlocks_[number].transmitLine()});
}

void Peripherals::fit(const Model& model, const Design& design, const PwmMaker& makePwm) {
    System& system = fabric_.system();
    const auto addMemory = [&](uint32_t base, const char* name, uint32_t size, Memory::Kind kind,
                               const WaitStates& waitStates) {
        Memory& memory = memories_.emplace_back(system.savedState(), name, size, kind);
        // This flash erases to zeros.
        std::fill(memory.bytes().begin(), memory.bytes().end(), 0);
        system.bus().map(base, memory, waitStates);
    };
    addMemory(0, "flash", model.flashBytes, Memory::Kind::Flash, timing::kMemory);
    addMemory(kSramBase, "SRAM", model.sramBytes, Memory::Kind::Ram, timing::kMemory);
    addMemory(kSupervisoryFlashBase, "supervisory flash", 16 * model.rowBytes, Memory::Kind::Flash,
              timing::kMemory);
    // Start-up code fills in the routing, and the design says what it means.
    addMemory(0x400f3000, "UDB routing", 0x5000, Memory::Kind::Ram, timing::kUdb);
    cpuss_.setModel(model);

    udbs_.place(design, makePwm);
    for (const PinId& pin : design.inputPins)
        ports_.at(pin.port).addInputWire(pin.pin);
    udbs_.connect(design);
    for (const auto& [pin, source] : design.pins)
        ports_.at(pin.port).offer(pin.pin, PinFunction::Design, fabric_.tap(source));
    for (const auto& entry : design.interrupts) {
        const unsigned irq = entry.first;
        fabric_.routeInterrupt(irq, fabric_.tap(entry.second), [this, irq] {
            return cpuss_.pulses(irq) || bitIsSet(udbInterrupts_.value(0), irq);
        });
    }

    for (size_t index = 0; index < design.audio.size(); ++index)
        ports_.at(design.audio[index].port)
            .makeAudible(design.audio[index].pin, design.audio.size() == 1
                                                      ? AudioPins::kLeft | AudioPins::kRight
                                                      : AudioPins::kLeft << index);
    fabric_.deadlines().findVoicesWith([this, pins = design.audio] {
        uint32_t voices = 0;
        for (const PinId& pin : pins)
            if (const Generator* voice = ports_[pin.port].generatorOf(pin.pin);
                voice != nullptr && voice->running())
                voices |= 1U << voice->number();
        return voices;
    });
}

void Peripherals::reset(ResetCause cause) {
    fabric_.catchUp();
    for (Port& port : ports_)
        port.reset();
    for (Scb& block : serialBlocks_)
        block.reset();
    for (AbsentBlock& block : absentBlocks_)
        block.reset();
    for (Peripheral* block : std::initializer_list<Peripheral*>{
             &tcpwm_, &udbs_, &udbInterrupts_, &cpuss_, &watchdog_, &radio_, &power_})
        block->reset();
    clocks_.reset();
    resetCauses_.note(cause);
    fabric_.core().resetCore();
}

void Peripherals::setSleep(bool deep) {
    if (deep && power_.has(kPowerControl, kDeepest))
        fabric_.system().diagnostics().warn(
            Blame::NotModelled, "hibernation is not modelled: the chip only sleeps deeply");
    clocks_.setDeepSleep(deep);
}

} // namespace tonebench::psoc4
