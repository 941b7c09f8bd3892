/* Four lanes. */
#include <math.h>
#include <string.h>

#include "simd/dispatch.h"

#ifdef PYTS_HAS_X86_KERNELS
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define PYTS_LANES 4
#define PYTS_FOR_TARGET(name) name##_avx2
#include PYTS_TARGET_CODE

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
