/* The table of sweeps (kernels.h) for the current instruction set. */
#include "layered.h"
#include "pulses.h"
#include "sweep.h"

const pyts_kernels PYTS_FOR_TARGET(pyts_kernels) = {
    .sweep_filter = sweep_filter, .sweep_layered = sweep_layered, .sweep_pulses = sweep_pulses};
