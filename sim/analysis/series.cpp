#include "sim/analysis/ring.h"
