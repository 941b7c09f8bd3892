# Builds the core without Python, as libpyts.a. pyts_core.h is its interface.
OUT ?= .
CFLAGS ?= -O3 -Wall -Wextra
OBJECTS = $(patsubst %.c,$(OUT)/%.o,$(wildcard *.c))

$(OUT)/libpyts.a: $(OBJECTS)
	$(AR) rcs $@ $^

$(OUT)/%.o: %.c $(wildcard *.h */*.h)
	$(CC) -std=c11 -fPIC -ffp-contract=fast -fno-math-errno -fno-trapping-math $(CFLAGS) -c $< -o $@
