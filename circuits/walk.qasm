OPENQASM 3.0;
include "stdgates.inc";
// qfwalk 0.1.0: walk on "cycle:16"
// Registers: node[4], coin[1], work[2]. Index 0 is the least significant bit.
// Success: every shot counts.
// When measured, result holds node, from bit 0 up.
// A node's code is its label.
gate shift q0,q1,q2,q3,q4,q5,q6 {
  cx q4,q0;
  cx q4,q1;
  cx q4,q2;
  cx q4,q3;
  ry(0.7853981633974483) q5;
  cx q1,q5;
  ry(0.7853981633974483) q5;
  cx q0,q5;
  ry(-0.7853981633974483) q5;
  cx q1,q5;
  ry(-0.7853981633974483) q5;
  ry(0.7853981633974483) q6;
  cx q2,q6;
  ry(0.7853981633974483) q6;
  cx q5,q6;
  ry(-0.7853981633974483) q6;
  cx q2,q6;
  ry(-0.7853981633974483) q6;
  cx q6,q3;
  ry(0.7853981633974483) q6;
  cx q2,q6;
  ry(0.7853981633974483) q6;
  cx q5,q6;
  ry(-0.7853981633974483) q6;
  cx q2,q6;
  ry(-0.7853981633974483) q6;
  cx q5,q2;
  ry(0.7853981633974483) q5;
  cx q1,q5;
  ry(0.7853981633974483) q5;
  cx q0,q5;
  ry(-0.7853981633974483) q5;
  cx q1,q5;
  ry(-0.7853981633974483) q5;
  cx q0,q1;
  x q0;
  cx q4,q0;
  cx q4,q1;
  cx q4,q2;
  cx q4,q3;
  x q4;
}
gate walk_step q0,q1,q2,q3,q4,q5,q6 {
  h q4;
  shift q0,q1,q2,q3,q4,q5,q6;
  h q4;
}
gate round q0,q1,q2,q3,q4,q5,q6 {
  walk_step q0,q1,q2,q3,q4,q5,q6;
  z q4;
}
gate round_x2 q0,q1,q2,q3,q4,q5,q6 {
  round q0,q1,q2,q3,q4,q5,q6;
  round q0,q1,q2,q3,q4,q5,q6;
}
gate round_x4 q0,q1,q2,q3,q4,q5,q6 {
  round_x2 q0,q1,q2,q3,q4,q5,q6;
  round_x2 q0,q1,q2,q3,q4,q5,q6;
}
qubit[4] node;
qubit[1] coin;
qubit[2] work;
bit[4] result;
round node[0],node[1],node[2],node[3],coin[0],work[0],work[1];
round_x4 node[0],node[1],node[2],node[3],coin[0],work[0],work[1];
result[0] = measure node[0];
result[1] = measure node[1];
result[2] = measure node[2];
result[3] = measure node[3];
