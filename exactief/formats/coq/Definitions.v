(* The terms of "On Interim Envy-Free Allocation Lotteries" (Caragiannis, Kanellopoulos and
   Kyropoulou, EC 2021), where each agent gets one item. Agents and items count from 0.
   Q is the rationals, == is their equality, and [nth i l d] is entry i of l, or d past its end. *)
From Coq Require Import List PeanoNat QArith Qminmax.
Import ListNotations.
Open Scope Q_scope.

Record instance := {
  values : list (list Q);  (* a row for each agent, with an entry for each item *)
  seats : list nat;        (* for each item, how many agents can share it *)
  wanted_only : bool       (* whether an agent may get only an item of positive value *)
}.
Definition agents (I : instance) : nat := length (values I).
Definition items (I : instance) : nat := length (seats I).
Definition value (I : instance) (i j : nat) : Q := nth j (nth i (values I) []) 0.

(* An assignment b lists each agent's item. With as many items as agents and one seat each,
   it is a matching. *)
Definition item (b : list nat) (i : nat) : nat := nth i b 0%nat.
Definition assignment (I : instance) (b : list nat) : Prop :=
  length b = agents I /\
  (forall i, i < agents I -> item b i < items I)%nat /\
  (forall j, count_occ Nat.eq_dec b j <= nth j (seats I) 0)%nat /\
  (wanted_only I = true -> forall i, (i < agents I)%nat -> 0 < value I i (item b i)).

(* A lottery L lists assignments, each after its probability. *)
Definition outcomes := list (Q * list nat).
Definition sum (terms : list Q) : Q := fold_right Qplus 0 terms.
Definition lottery (I : instance) (L : outcomes) : Prop :=
  (forall p b, In (p, b) L -> 0 <= p /\ assignment I b) /\ sum (map fst L) == 1.
Definition expected (L : outcomes) (f : list nat -> Q) : Q :=
  sum (map (fun '(p, b) => p * f b) L).

(* The probability that agent i gets item j, and the expectation of f given that. *)
Definition chance (L : outcomes) (i j : nat) : Q :=
  expected L (fun b => if item b i =? j then 1 else 0).
Definition expected_given (L : outcomes) (i j : nat) (f : list nat -> Q) : Q :=
  expected L (fun b => if item b i =? j then f b else 0) / chance L i j.

(* Interim envy-freeness up to epsilon: Definition 6.3 without payments. For iEF, epsilon is 0. *)
Definition iEF (I : instance) (epsilon : Q) (L : outcomes) : Prop :=
  forall i k j, (i < agents I)%nat -> (k < agents I)%nat -> i <> k -> 0 < chance L i j ->
    expected_given L i j (fun b => value I i (item b k)) <= value I i j + epsilon.

(* The welfare of an assignment. That of a lottery is its expectation. *)
Definition utilities (I : instance) (b : list nat) : list Q :=
  map (fun i => value I i (item b i)) (seq 0 (agents I)).
Definition utilitarian (I : instance) (b : list nat) : Q := sum (utilities I b).
Definition egalitarian (I : instance) (b : list nat) : Q :=
  match utilities I b with [] => 0 | u :: others => fold_right Qmin u others end.
