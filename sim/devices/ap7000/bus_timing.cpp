#include "sim/devices/ap7000/bus_timing.h"

#include "sim/devices/ap7000/timing.h"

namespace tonebench::ap7000 {

BusTiming computeBusTiming(const PowerManager& power, const Smc& smc, const Sdramc& sdramc) {
    const auto toCpu = [&](uint32_t cycles, Domain domain) {
        const uint32_t cpu = power.divider(Domain::Cpu);
        return (cycles * power.divider(domain) + cpu - 1) / cpu;
    };
    const auto slave = [&](const WaitStates& waits, Domain dataDomain) {
        return WaitStates{toCpu(waits.setup, Domain::Hsb), toCpu(waits.perRead, dataDomain),
                          toCpu(waits.perWrite, dataDomain), waits.beatBytes};
    };
    using namespace timing;
    constexpr WaitStates kRegister{kBusRequest, kRegisterAccess, kRegisterAccess};
    return {.flash = slave(smc.waitStates(0), Domain::Hsb),
            .sdram = slave(sdramc.waitStates(), Domain::Hsb),
            .sram = slave({kBusRequest, kSramWord, kSramWord}, Domain::Hsb),
            .pba = slave(kRegister, Domain::Pba),
            .pbb = slave(kRegister, Domain::Pbb)};
}

} // namespace tonebench::ap7000
