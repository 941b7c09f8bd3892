/* One lane: plain C. */
#define PYTS_LANES 1
#define PYTS_KERNELS pyts_kernels_scalar
#include "lanes/table.h"
