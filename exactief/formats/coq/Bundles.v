(* The terms of "On Interim Envy-Free Allocation Lotteries" (Caragiannis, Kanellopoulos and
   Kyropoulou, EC 2021), with bundles and payments. Agents and items count from 0.
   Q is the rationals, == is their equality, and [nth i l d] is entry i of l, or d past its end. *)
From Coq Require Import List PeanoNat QArith.
Import ListNotations.
Open Scope Q_scope.

Record instance := {
  values : list (list Q);    (* a row for each agent, with an entry for each item *)
  seats : option (list nat)  (* if each agent gets one item: how many can share each item *)
}.
Definition agents (I : instance) : nat := length (values I).
Definition items (I : instance) : nat := length (hd [] (values I)).
Definition sum (terms : list Q) : Q := fold_right Qplus 0 terms.
Definition worth (I : instance) (i : nat) (S : list nat) : Q :=
  sum (map (fun j => nth j (nth i (values I) []) 0) S).

(* An allocation lists each agent's bundle. A bundle lists its items in order. *)
Definition bundles := list (list nat).
Definition share (A : bundles) (i : nat) : list nat := nth i A [].
Definition allocation (I : instance) (A : bundles) : Prop :=
  match seats I with
  | None => exists owner, (forall j, j < items I -> owner j < agents I)%nat /\
      A = map (fun i => filter (fun j => owner j =? i) (seq 0 (items I))) (seq 0 (agents I))
  | Some seats => exists b, length b = agents I /\ A = map (fun j => [j]) b /\
      forall j, (count_occ Nat.eq_dec b j <= nth j seats 0)%nat
  end.

(* A lottery L lists allocations, each after its probability. *)
Definition outcomes := list (Q * bundles).
Definition lottery (I : instance) (L : outcomes) : Prop :=
  (forall x A, In (x, A) L -> 0 <= x /\ allocation I A) /\ sum (map fst L) == 1.
Definition expected (L : outcomes) (f : bundles -> Q) : Q :=
  sum (map (fun o => fst o * f (snd o)) L).

(* The probability that agent i gets the bundle S, and the expectation of f given that. *)
Definition gets (i : nat) (S : list nat) (A : bundles) : Q :=
  if list_eq_dec Nat.eq_dec (share A i) S then 1 else 0.
Definition chance (L : outcomes) i S : Q := expected L (gets i S).
Definition given (L : outcomes) i S f : Q := expected L (fun A => gets i S A * f A) / chance L i S.

(* [p A i] is what agent i receives in allocation A. [listed] has a row for each outcome of L. *)
Definition payments := bundles -> nat -> Q.
Definition unpaid : payments := fun _ _ => 0.
Fixpoint listed (L : outcomes) (rows : list (list Q)) (A : bundles) : nat -> Q :=
  match L, rows with
  | (_, B) :: L, row :: rows =>
    if list_eq_dec (list_eq_dec Nat.eq_dec) A B then fun i => nth i row 0 else listed L rows A
  | _, _ => fun _ => 0
  end.

(* Interim envy-freeness up to epsilon, with payments: Definition 6.3. For iEF, epsilon is 0. *)
Definition iEF (I : instance) (epsilon : Q) (L : outcomes) (p : payments) : Prop :=
  forall i k S, (i < agents I)%nat -> (k < agents I)%nat -> 0 < chance L i S ->
    given L i S (fun A => worth I i (share A k) + p A k) - epsilon
    <= worth I i S + given L i S (fun A => p A i).

(* A-payments depend only on the agent, and B-payments only on the bundle. *)
Inductive kind := A_payments | B_payments | C_payments.
Definition of_kind (K : kind) (I : instance) (L : outcomes) (p : payments) : Prop :=
  forall A B i k, In A (map snd L) -> In B (map snd L) -> (i < agents I)%nat ->
    (k < agents I)%nat ->
    match K with
    | A_payments => i = k -> p A i == p B k
    | B_payments => share A i = share B k -> p A i == p B k
    | C_payments => True
    end.
Definition subsidies (I : instance) (L : outcomes) (p : payments) : Prop :=
  forall A i, In A (map snd L) -> (i < agents I)%nat -> 0 <= p A i.
Definition cost (I : instance) (L : outcomes) (p : payments) : Q :=
  expected L (fun A => sum (map (p A) (seq 0 (agents I)))).
