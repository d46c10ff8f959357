#include "sim/runner/run_options.h"
