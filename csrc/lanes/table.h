/* Defines the table named by PYTS_KERNELS for the current PYTS_LANES. */
#include "reductions.h"
#include "sweep.h"

const pyts_kernels PYTS_KERNELS = {run_sweep, scan, sum, inner, add_lagged_products, LAG_TILE};
