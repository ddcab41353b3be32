(* Rules, given marginals and objectives. Each needs a number for every agent and item. *)
From Coq Require Import List PeanoNat QArith Bool.
From Exactief Require Import Definitions.
Import ListNotations.
Open Scope Q_scope.

Definition cell (t : list (list Q)) (i j : nat) : Q := nth j (nth i t []) 0.
Definition tally (I : instance) (t : nat -> nat -> Q) (b : list nat) : Q :=
  sum (map (fun i => t i (item b i)) (seq 0 (agents I))).

(* A term (i, j, c) counts c if agent i gets item j. The sum of a rule's terms must lie within its
   bounds: in every outcome if [always] is true, and otherwise in expectation. *)
Record rule := { terms : list (nat * nat * Q); lowest : option Q; highest : option Q; always :
  bool }.
Definition coefficient (r : rule) (i j : nat) : Q :=
  sum (map (fun '(k, l, c) => if (k =? i) && (l =? j) then c else 0) (terms r)).
Definition in_bounds (r : rule) (x : Q) : Prop :=
  (forall low, lowest r = Some low -> low <= x) /\
    (forall high, highest r = Some high -> x <= high).
Definition keeps (I : instance) (r : rule) (L : outcomes) : Prop :=
  if always r then forall p b, In (p, b) L -> 0 < p -> in_bounds r (tally I (coefficient r) b)
  else in_bounds r (expected L (tally I (coefficient r))).

Record conditions := { rules : list rule; marginals : option (list (list Q)) }.
Definition meets (I : instance) (C : conditions) (L : outcomes) : Prop :=
  (forall r, In r (rules C) -> keeps I r L) /\
  forall x i j, marginals C = Some x -> (i < agents I)%nat -> (j < items I)%nat ->
    chance L i j == cell x i j.
