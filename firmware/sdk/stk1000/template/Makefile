# make        builds firmware.elf from every C file here
# make run    opens it on the virtual board
# make wav    records its first two seconds in firmware.wav, with no window

# Where Tonebench was when it made this project. If it has gone from there, PATH is searched.
TONEBENCH_BIN ?= @TONEBENCH_BIN@
TOOLS := $(if $(shell test -x "$(TONEBENCH_BIN)/tonebench" && echo found),$(TONEBENCH_BIN)/)

CC = "$(TOOLS)tonebench-avr32-cc"
CFLAGS = -O2 -g -Wall
LDLIBS = -lavr32b-interrupts -lm
OBJECTS = $(patsubst %.c,%.o,$(wildcard *.c))

firmware.elf: $(OBJECTS)
	$(CC) $(LDFLAGS) -o $@ $(OBJECTS) $(LDLIBS)

%.o: %.c Makefile
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

run: firmware.elf
	"$(TOOLS)tonebench" run $<

wav: firmware.elf
	"$(TOOLS)tonebench" run $< --headless --for 2s --wav firmware.wav

clean:
	rm -f firmware.elf firmware.wav $(OBJECTS) $(OBJECTS:.o=.d)

.PHONY: run wav clean
-include $(OBJECTS:.o=.d)
