OPENQASM 3.0;
include "stdgates.inc";
// qfwalk 0.1.0: search on "hypercube:4"
// Registers: node[4], coin[2], signal[1], work[1]. Index 0 is the least significant bit.
// Success: every qubit of coin, signal reads 0.
// When measured, result holds node and then the flags, from bit 0 up.
// A node's code is its label.
gate setup q0,q1,q2,q3 {
  h q0;
  h q1;
  h q2;
  h q3;
}
gate check q0,q1,q2,q3,q4,q5,q6 {
  x q3;
  x q4;
  x q5;
  ry(0.7853981633974483) q6;
  cx q4,q6;
  ry(0.7853981633974483) q6;
  cx q3,q6;
  ry(-0.7853981633974483) q6;
  cx q4,q6;
  ry(-0.7853981633974483) q6;
  x q4;
  ry(0.7853981633974483) q4;
  cx q0,q4;
  ry(0.7853981633974483) q4;
  cx q5,q4;
  ry(-0.7853981633974483) q4;
  cx q0,q4;
  ry(-0.7853981633974483) q4;
  x q0;
  ry(0.7853981633974483) q0;
  cx q2,q0;
  ry(0.7853981633974483) q0;
  cx q1,q0;
  ry(-0.7853981633974483) q0;
  cx q2,q0;
  ry(-0.7853981633974483) q0;
  x q3;
  ry(0.7853981633974483) q3;
  cx q4,q3;
  ry(0.7853981633974483) q3;
  cx q0,q3;
  ry(-0.7853981633974483) q3;
  cx q4,q3;
  ry(-0.7853981633974483) q3;
  h q3;
  cx q6,q3;
  h q3;
  ry(0.7853981633974483) q3;
  cx q4,q3;
  ry(0.7853981633974483) q3;
  cx q0,q3;
  ry(-0.7853981633974483) q3;
  cx q4,q3;
  ry(-0.7853981633974483) q3;
  x q3;
  ry(0.7853981633974483) q0;
  cx q2,q0;
  ry(0.7853981633974483) q0;
  cx q1,q0;
  ry(-0.7853981633974483) q0;
  cx q2,q0;
  ry(-0.7853981633974483) q0;
  x q0;
  ry(0.7853981633974483) q4;
  cx q0,q4;
  ry(0.7853981633974483) q4;
  cx q5,q4;
  ry(-0.7853981633974483) q4;
  cx q0,q4;
  ry(-0.7853981633974483) q4;
  x q4;
  ry(0.7853981633974483) q6;
  cx q4,q6;
  ry(0.7853981633974483) q6;
  cx q3,q6;
  ry(-0.7853981633974483) q6;
  cx q4,q6;
  ry(-0.7853981633974483) q6;
  x q5;
  x q4;
  x q3;
}
gate reflection q0,q1,q2 {
  z q0;
  x q0;
  z q0;
  x q1;
  x q2;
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
  x q2;
  x q1;
  x q0;
}
gate rotation q0,q1,q2 {
  x q0;
  x q1;
  ry(-1.14226035286992) q2;
  cx q0,q2;
  ry(-1.14226035286992) q2;
  cx q1,q2;
  ry(1.14226035286992) q2;
  cx q0,q2;
  ry(-1.14226035286992) q2;
  cx q1,q2;
  x q1;
  x q0;
}
gate apply_coin q0,q1 {
  h q0;
  h q1;
}
gate shift q0,q1,q2,q3,q4,q5 {
  cx q1,q0;
  cx q3,q2;
  cx q2,q0;
  cx q3,q1;
  x q0;
  cx q4,q1;
  cx q5,q2;
  h q3;
  t q4;
  t q5;
  t q3;
  cx q5,q3;
  tdg q3;
  cx q4,q3;
  t q3;
  cx q5,q3;
  tdg q3;
  cx q4,q3;
  cx q4,q5;
  tdg q5;
  cx q4,q5;
  h q3;
  cx q3,q1;
  cx q2,q0;
  cx q3,q2;
  cx q1,q0;
}
gate coin_dg q0,q1 {
  h q1;
  h q0;
}
gate walk_step q0,q1,q2,q3,q4,q5 {
  apply_coin q4,q5;
  shift q0,q1,q2,q3,q4,q5;
  coin_dg q4,q5;
}
gate rotation_8 q0,q1,q2 {
  x q0;
  x q1;
  ry(5.426113359329277) q2;
  cx q0,q2;
  ry(2.2845207057394843) q2;
  cx q1,q2;
  ry(-2.2845207057394843) q2;
  cx q0,q2;
  ry(2.2845207057394843) q2;
  cx q1,q2;
  x q1;
  x q0;
}
gate rotation_9 q0,q1,q2 {
  x q0;
  x q1;
  ry(5.140924954309666) q2;
  cx q0,q2;
  ry(1.999332300719873) q2;
  cx q1,q2;
  ry(-1.999332300719873) q2;
  cx q0,q2;
  ry(1.999332300719873) q2;
  cx q1,q2;
  x q1;
  x q0;
}
gate rotation_dg q0,q1,q2 {
  x q0;
  x q1;
  cx q1,q2;
  ry(-1.999332300719873) q2;
  cx q0,q2;
  ry(1.999332300719873) q2;
  cx q1,q2;
  ry(-1.999332300719873) q2;
  cx q0,q2;
  ry(-5.140924954309666) q2;
  x q1;
  x q0;
}
gate rotation_dg_11 q0,q1,q2 {
  x q0;
  x q1;
  cx q1,q2;
  ry(-2.2845207057394843) q2;
  cx q0,q2;
  ry(2.2845207057394843) q2;
  cx q1,q2;
  ry(-2.2845207057394843) q2;
  cx q0,q2;
  ry(-5.426113359329277) q2;
  x q1;
  x q0;
}
gate rotation_dg_12 q0,q1,q2 {
  x q0;
  x q1;
  cx q1,q2;
  ry(1.14226035286992) q2;
  cx q0,q2;
  ry(-1.14226035286992) q2;
  cx q1,q2;
  ry(1.14226035286992) q2;
  cx q0,q2;
  ry(1.14226035286992) q2;
  x q1;
  x q0;
}
gate reflect_pi q0,q1,q2,q3,q4,q5,q6 {
  rotation q4,q5,q6;
  walk_step q0,q1,q2,q3,q4,q5;
  rotation_8 q4,q5,q6;
  walk_step q0,q1,q2,q3,q4,q5;
  rotation_9 q4,q5,q6;
  reflection q4,q5,q6;
  rotation_dg q4,q5,q6;
  walk_step q0,q1,q2,q3,q4,q5;
  rotation_dg_11 q4,q5,q6;
  walk_step q0,q1,q2,q3,q4,q5;
  rotation_dg_12 q4,q5,q6;
}
qubit[4] node;
qubit[2] coin;
qubit[1] signal;
qubit[1] work;
bit[7] result;
setup node[0],node[1],node[2],node[3];
check node[0],node[1],node[3],coin[0],coin[1],signal[0],work[0];
reflection coin[0],coin[1],signal[0];
reflect_pi node[0],node[1],node[2],node[3],coin[0],coin[1],signal[0];
check node[0],node[1],node[3],coin[0],coin[1],signal[0],work[0];
reflection coin[0],coin[1],signal[0];
reflect_pi node[0],node[1],node[2],node[3],coin[0],coin[1],signal[0];
result[0] = measure node[0];
result[1] = measure node[1];
result[2] = measure node[2];
result[3] = measure node[3];
result[4] = measure coin[0];
result[5] = measure coin[1];
result[6] = measure signal[0];
