#include "boards/registry.h"
#include "sim/runner/simulation.h"

#include <iostream>

int main() {
    using namespace tonebench;
    const Catalogue catalogue(allBoards(), FIRMWARE);
    Simulation simulation(catalogue.open("jukebox"), {});
    simulation.runUntil(kSecond);
    std::cout << simulation.status().cpuHertz / 1e6 << " MHz\n";
}
