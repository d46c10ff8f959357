// One 16-bit channel of the AP7000's timer/counter, in capture and waveform modes.
module timer (
    input clk,
    input reset,

    input [5:0] address,
    input read,
    input write,
    input [31:0] write_data,
    output reg [31:0] read_data,
    output irq,

    output reg [31:0] cmr,
    output counting,
    input tick,  // An edge of the internal clock that TCCLKS selects.
    input sync,
    input [2:0] xc,
    input tioa_in, tiob_in,
    output reg tioa, tiob,
    output tioa_drive, tiob_drive
);
    localparam CCR = 6'h00, CMR = 6'h04, CV = 6'h10, RA = 6'h14, RB = 6'h18, RC = 6'h1c,
        SR = 6'h20, IER = 6'h24, IDR = 6'h28, IMR = 6'h2c;
    localparam CLKEN = 0, CLKDIS = 1, SWTRG = 2;

    reg [15:0] count, ra, rb, rc;
    reg [7:0] status, mask;
    reg enabled, started, triggered, down;
    reg a_loaded, a_unread, b_unread;
    reg [2:0] xc_before;
    reg tioa_before, tiob_before;

    wire [2:0] tcclks = cmr[2:0];
    wire clki = cmr[3];
    wire [1:0] burst = cmr[5:4];
    wire stops = cmr[6], disables = cmr[7];  // At RC in waveform mode, or as RB is loaded.
    wire [1:0] event_edge = cmr[9:8];
    wire abetrg = cmr[10];
    wire [1:0] eevt = cmr[11:10];
    wire enetrg = cmr[12];
    wire wave = cmr[15];
    wire up_down = wave && cmr[13];
    wire rc_is_top = cmr[14];

    function automatic is_edge(input [1:0] wanted, input was, input now);
        is_edge = wanted[0] && !was && now || wanted[1] && was && !now;
    endfunction

    function automatic act(input [1:0] action, input level);
        act = action == 0 ? level : action == 3 ? !level : action == 1;
    endfunction

    // The clock.
    wire [7:0] edges = {clki ? xc_before & ~xc : ~xc_before & xc, {5{tick}}};
    wire [3:0] gates = {xc, 1'b1};
    assign counting = gates[burst] && enabled && started;
    wire counts = edges[tcclks] && counting;

    // The counter. With RC as its top, it shows 0 in place of RC unless it stops there.
    wire falling = up_down && down;
    wire [15:0] reached = triggered ? 0 : falling ? count - 1 : count + 1;
    wire rises = counts && !triggered && !falling;
    wire at_c = counts && reached == rc;
    wire rc_top = rises && at_c && rc_is_top && rc != 0;
    wire turns = up_down && (rc_top || rises && reached == 16'hffff);
    wire overflow = rises && !rc_top && (turns || reached == 0);
    wire halts = wave && at_c && (stops || disables);
    wire [15:0] next = !counts ? count : rc_top && !up_down && !halts ? 0 : reached;
    wire next_down = counts && next == 0 ? 0 : turns || falling;
    wire at_a = counts && wave && (reached == ra || next == ra);
    wire at_b = counts && tiob_drive && (reached == rb || next == rb);

    // Captures.
    wire awaits_b = a_loaded && !(at_c && rc_is_top && !wave);
    wire load_a = !wave && enabled && !awaits_b && is_edge(cmr[17:16], tioa_before, tioa_in);
    wire load_b = !wave && enabled && awaits_b && is_edge(cmr[19:18], tioa_before, tioa_in);
    wire overrun = load_a && a_unread || load_b && b_unread;

    // Clock control and triggers.
    wire control = write && address == CCR;
    wire next_enabled = !(control && write_data[CLKDIS])
        && (control && write_data[CLKEN] || enabled && !((halts || load_b) && disables));
    wire next_started = started && !halts && !(load_b && stops);
    wire [3:0] sources = {xc, tiob_in}, sources_before = {xc_before, tiob_before};
    wire external = wave ? is_edge(event_edge, sources_before[eevt], sources[eevt])
        : abetrg ? is_edge(event_edge, tioa_before, tioa_in)
        : is_edge(event_edge, tiob_before, tiob_in);
    wire software = sync || control && write_data[SWTRG];
    wire trigger = next_enabled && (software || external && (!wave || enetrg));
    wire reverses = trigger && up_down && next_started && next != 0;

    // `actions` are those for the output's own compare, RC, the external event and software.
    function automatic after(input [7:0] actions, input own, input level);
        after = act(at_c && |actions[3:2] ? actions[3:2] : own ? actions[1:0] : 0, level);
        if (external) after = act(actions[5:4], after);
        if (software) after = act(actions[7:6], after);
    endfunction

    assign tioa_drive = wave;
    assign tiob_drive = wave && eevt != 0;
    assign irq = |(status & mask);
    wire [1:0] mirrors = {tiob_drive ? tiob : tiob_in, wave ? tioa : tioa_in};

    always @* begin
        case (address)
            CMR: read_data = cmr;
            CV: read_data = {16'd0, count};
            RA: read_data = {16'd0, ra};
            RB: read_data = {16'd0, rb};
            RC: read_data = {16'd0, rc};
            SR: read_data = {13'd0, mirrors, enabled, 8'd0, status};
            IMR: read_data = {24'd0, mask};
            default: read_data = 0;
        endcase
    end

    always @(posedge clk) begin
        {xc_before, tioa_before, tiob_before} <= {xc, tioa_in, tiob_in};
        status <= (read && address == SR ? 0 : status)
            | {external, load_b, load_a, at_c, at_b, at_a, overrun, overflow};

        count <= next;
        down <= next_down != reverses;
        enabled <= next_enabled;
        started <= next_started || trigger;
        triggered <= triggered && !counts || trigger && !reverses;

        if (read && address == RA) a_unread <= 0;
        if (read && address == RB) b_unread <= 0;
        if (load_a) {ra, a_unread} <= {next, 1'b1};
        if (load_b) {rb, b_unread} <= {next, 1'b1};
        a_loaded <= (load_a || awaits_b && !load_b) && !trigger;

        if (wave) begin
            tioa <= after(cmr[23:16], at_a, tioa);
            if (tiob_drive) tiob <= after(cmr[31:24], at_b, tiob);
        end

        if (write)
            case (address)
                CMR: cmr <= write_data;
                RA: if (wave) ra <= write_data[15:0];
                RB: if (wave) rb <= write_data[15:0];
                RC: rc <= write_data[15:0];
                IER: mask <= mask | write_data[7:0];
                IDR: mask <= mask & ~write_data[7:0];
                default: ;
            endcase
        if (reset) begin
            {cmr, count, ra, rb, rc, status, mask, tioa, tiob} <= 0;
            {enabled, started, triggered, down, a_loaded, a_unread, b_unread} <= 0;
        end
    end
endmodule
