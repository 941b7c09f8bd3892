#define PYTS_TARGET_CODE "simd/reductions.h"
#include "simd/targets/avx512.h"
