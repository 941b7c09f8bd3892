/* Defines the table named by PYTS_KERNELS for the current PYTS_LANES. */
#include "layered.h"
#include "pulses.h"
#include "reductions.h"
#include "sweep.h"

const pyts_kernels PYTS_KERNELS = {sweep_filter, sweep_layered, sweep_pulses,        scan,
                                   sum,          inner,         add_lagged_products, LAG_TILE};
