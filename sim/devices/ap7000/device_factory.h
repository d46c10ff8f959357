#pragma once

#include "sim/devices/ap7000/abdac.h"
#include "sim/devices/ap7000/timer_channel.h"
#include "sim/devices/common/maker.h"

namespace tonebench::ap7000 {

/// Makes the devices for which something else can stand in. By default they are the models.
struct DeviceFactory {
    Maker<Intc, System&, const Clock&> intc;
    Maker<Pio, System&, char, unsigned, Clock&, InterruptLine> pio;
    Maker<Abdac, System&, const Clock&, Clock&, InterruptLine, PeripheralPin, PeripheralPin> abdac;
    Maker<TimerChannel, TimerChannel::State&, const std::string&, Clock&, Clock&,
          const TimerChannel::Wiring&, std::function<void()>>
        timerChannel;
};

} // namespace tonebench::ap7000
