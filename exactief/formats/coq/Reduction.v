(* Steps 1 and 2 of Theorem A in docs/explanation/results.md, for every formula.
   The statements use only the
   terms of Definitions.v and Construction.v. That the problem is in NP, and that the instance can
   be written down in polynomial time, is not proved here. *)
From Coq Require Import List ZArith QArith.
From Exactief Require Import Definitions Construction.
From Exactief Require ReductionProof.
Open Scope Q_scope.

(* The instance is a matching instance with the values 0, 1 and 2. *)
Theorem shape : forall F, let I := instance_of F in
  agents I = size F /\ seats I = repeat 1%nat (size F) /\ wanted_only I = false /\
  forall i j, (i < size F)%nat -> (j < size F)%nat -> In (value I i j) (0 :: 1 :: 2 :: nil).
Proof. exact ReductionProof.shape. Qed.

(* Step 1. *)
Theorem lottery_from_truth : forall F, let I := instance_of F in
  satisfiable F -> exists L, lottery I L /\ iEF I 0 L.
Proof. exact ReductionProof.lottery_from_truth. Qed.

(* Step 2. *)
Theorem truth_from_lottery : forall F epsilon L, let I := instance_of F in
  epsilon <= 1 / inject_Z (Z.of_nat (agents I)) -> lottery I L -> iEF I epsilon L ->
  exists p b, In (p, b) L /\ 0 < p /\ satisfies (set_by b) F.
Proof. exact ReductionProof.truth_from_lottery. Qed.

(* So a formula is satisfiable just when its instance has an iEF lottery. *)
Theorem reduction : forall F, let I := instance_of F in
  satisfiable F <-> exists L, lottery I L /\ iEF I 0 L.
Proof. exact ReductionProof.reduction. Qed.

(* The same holds for every epsilon from 0 to 1/n. *)
Theorem reduction_with_gap : forall F epsilon, let I := instance_of F in
  0 <= epsilon <= 1 / inject_Z (Z.of_nat (agents I)) ->
  satisfiable F <-> exists L, lottery I L /\ iEF I epsilon L.
Proof. exact ReductionProof.reduction_with_gap. Qed.

Print Assumptions shape.
Print Assumptions lottery_from_truth.
Print Assumptions truth_from_lottery.
Print Assumptions reduction.
Print Assumptions reduction_with_gap.
