#define PYTS_TARGET_CODE "../lanes/reductions.h"
#include "targets/avx512.h"
