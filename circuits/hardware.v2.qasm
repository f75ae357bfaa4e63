OPENQASM 2.0;
include "qelib1.inc";
// qfwalk 0.1.0: qff on "cycle:8"
// Registers: node[3], coin[1], counter[2]. Index 0 is the least significant bit.
// Success: every qubit of coin, counter reads 0.
// When measured, result holds node and then the flags, from bit 0 up.
// A node's code is its label.
gate apply_counter q0,q1 {
  ry(0.9110667139567219) q1;
  h q0;
  ry(-0.6847192030022828) q0;
  cx q1,q0;
  ry(0.8860771237926137) q0;
}
gate shift q0,q1,q2,q3 {
  cx q3,q0;
  cx q3,q1;
  cx q3,q2;
  h q2;
  t q0;
  t q1;
  t q2;
  cx q1,q2;
  tdg q2;
  cx q0,q2;
  t q2;
  cx q1,q2;
  tdg q2;
  cx q0,q2;
  cx q0,q1;
  tdg q1;
  cx q0,q1;
  h q2;
  cx q0,q1;
  x q0;
  cx q3,q0;
  cx q3,q1;
  cx q3,q2;
  x q3;
}
gate walk_step q0,q1,q2,q3 {
  h q3;
  shift q0,q1,q2,q3;
  h q3;
}
gate reflection q0,q1 {
  x q0;
  h q0;
  cx q1,q0;
  h q0;
  x q0;
  z q1;
}
gate counter_dg q0,q1 {
  ry(-0.8860771237926137) q0;
  cx q1,q0;
  ry(0.6847192030022828) q0;
  h q0;
  ry(-0.9110667139567219) q1;
}
qreg node[3];
qreg coin[1];
qreg counter[2];
creg result[6];
apply_counter counter[0],counter[1];
walk_step node[0],node[1],node[2],coin[0];
reflection coin[0],counter[0];
walk_step node[0],node[1],node[2],coin[0];
reflection coin[0],counter[0];
walk_step node[0],node[1],node[2],coin[0];
reflection coin[0],counter[1];
walk_step node[0],node[1],node[2],coin[0];
reflection coin[0],counter[1];
counter_dg counter[0],counter[1];
measure node[0] -> result[0];
measure node[1] -> result[1];
measure node[2] -> result[2];
measure coin[0] -> result[3];
measure counter[0] -> result[4];
measure counter[1] -> result[5];
