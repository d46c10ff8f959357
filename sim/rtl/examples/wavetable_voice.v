// Eight wavetable voices: each is a waveform times an envelope, and their sum goes to the jack.
// Firmware loads the tables once, and then writes two registers for each note.
//
//   0x0000        PERIOD    cycles of clk for each sample, 11 or more; 0 stops the sound
//   0x0004        GAIN      the sum is multiplied by GAIN / 65536, and clipped
//   0x0008        ENDED     a bit for each voice that has reached its envelope's end; 1 clears it
//   0x000c        NOTIFY    the bits of ENDED that raise irq
//   0x0100 + 8v   STEP      voice v's phase step, where 2^32 is a whole period
//   0x0104 + 8v   PLAY      bit 2 sounds it, and bits 1-0 choose its tables; restarts the envelope
//   0x1000        WAVE      4 tables of 256 words, each a signed 10-bit point
//   0x2000        ENVELOPE  4 tables of 256 words, each an 8-bit level that lasts 256 samples
//
// The first four can be read back. Pin 0 is high while a sample is being worked out.
module wavetable_voice (
    input clk,
    input reset,

    input [13:0] address,
    input write,
    input [31:0] write_data,
    output reg [31:0] read_data,
    output irq,

    output pins_out,
    output pins_drive,

    output reg signed [15:0] audio_left,
    output signed [15:0] audio_right
);
    // Tonebench reads this one. A slower clock is enough, and is simulated that much faster.
    /* verilator lint_off UNUSEDPARAM */
    localparam CLOCK_DIVIDER = 16;
    /* verilator lint_on UNUSEDPARAM */

    localparam VOICES = 8;
    localparam PERIOD = 14'h0, GAIN = 14'h4, ENDED = 14'h8, NOTIFY = 14'hc;

    reg [15:0] period, gain;
    reg [VOICES-1:0] ended, notify, sounding;
    reg signed [9:0] wave[4*256];
    reg [7:0] envelope[4*256];
    reg [31:0] step[VOICES], phase[VOICES];
    reg [15:0] age[VOICES];  // In samples.
    reg [1:0] tables[VOICES];

    // The voices share one multiplier. In the first cycles of a sample, each has a turn.
    reg [15:0] cycle;
    reg signed [9:0] point;
    reg [7:0] level;
    reg signed [20:0] sum;

    wire running = period != 0;
    wire [2:0] voice = cycle[2:0];
    wire [2:0] addressed = address[5:3];

    function automatic signed [15:0] clipped(input signed [37:0] value);
        clipped = value > 32767 ? 32767 : value < -32768 ? -32768 : value[15:0];
    endfunction

    assign irq = |(ended & notify);
    assign pins_out = running && cycle <= VOICES + 1;
    assign pins_drive = running;
    assign audio_right = audio_left;

    always @* begin
        case (address)
            PERIOD: read_data = 32'(period);
            GAIN: read_data = 32'(gain);
            ENDED: read_data = 32'(ended);
            NOTIFY: read_data = 32'(notify);
            default: read_data = 0;
        endcase
    end

    always @(posedge clk) begin
        if (write && address == ENDED) ended <= ended & ~write_data[VOICES-1:0];

        cycle <= !running || cycle >= period - 1 ? 0 : cycle + 1;
        level <= 0;
        if (running && cycle < VOICES && sounding[voice]) begin
            point <= wave[{tables[voice], phase[voice][31:24]}];
            level <= envelope[{tables[voice], age[voice][15:8]}];
            phase[voice] <= phase[voice] + step[voice];
            if (~&age[voice]) age[voice] <= age[voice] + 1;
            if (age[voice] == 16'hfffe) ended[voice] <= 1;
        end
        sum <= cycle == 0 ? 0 : sum + point * $signed({1'b0, level});
        if (cycle == VOICES + 1) audio_left <= clipped(sum * $signed({1'b0, gain}) >>> 16);

        if (write) begin
            if (address == PERIOD) period <= write_data[15:0];
            if (address == GAIN) gain <= write_data[15:0];
            if (address == NOTIFY) notify <= write_data[VOICES-1:0];
            if (address[13:6] == 4 && !address[2]) step[addressed] <= write_data;
            if (address[13:6] == 4 && address[2]) begin
                {sounding[addressed], tables[addressed]} <= write_data[2:0];
                age[addressed] <= 0;
            end
            if (address[13:12] == 1) wave[address[11:2]] <= write_data[9:0];
            if (address[13:12] == 2) envelope[address[11:2]] <= write_data[7:0];
        end
        if (reset) {period, gain, ended, notify, sounding, audio_left} <= 0;
    end
endmodule
