/* Defines the table named by PYTS_KERNELS for the current PYTS_LANES. */
#include "pulses.h"
#include "reductions.h"
#include "sweep.h"

const pyts_kernels PYTS_KERNELS = {run_sweep, sweep_pulses,        scan,    sum,
                                   inner,     add_lagged_products, LAG_TILE};
