#define PYTS_TARGET_CODE "simd/reductions.h"
#include "simd/targets/scalar.h"
