#pragma once

#include "sim/runner/board.h"

namespace tonebench::stk1000 {

/// The middle of column `n` in drawing.svg. As in a binary number, 7 is leftmost.
constexpr double columnCentre(int n) {
    return 62 + 68 * (7 - n);
}

constexpr Area switchArea(int n) {
    return {columnCentre(n) - 26, 376, 52, 52};
}

constexpr Area ledArea(int n) {
    return {columnCentre(n) - 13, 334, 26, 16};
}

/// The home row, which lies under the fingers as the switches lie on the board.
constexpr char switchKey(int n) {
    return "ASDFJKL;"[7 - n];
}

} // namespace tonebench::stk1000
