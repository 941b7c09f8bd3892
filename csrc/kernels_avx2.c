/* Four lanes. */
#include <math.h>
#include <string.h>

#include "kernels.h"

#ifdef PYTS_HAS_X86_KERNELS
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define PYTS_LANES 4
#define PYTS_KERNELS pyts_kernels_avx2
#include "lanes/table.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
