(* Decompositions of a matrix into permutations, as in section 5 of "On Interim Envy-Free
   Allocation Lotteries" (Caragiannis, Kanellopoulos and Kyropoulou, EC 2021). All counts from 0.
   Q is the rationals, == is their equality, and [nth i l d] is entry i of l, or d past its end. *)
From Coq Require Import List PeanoNat QArith Bool.
Import ListNotations.
Open Scope Q_scope.

Definition sum (terms : list Q) : Q := fold_right Qplus 0 terms.
Definition cell (rows : list (list Q)) (u v : nat) : Q := nth v (nth u rows []) 0.

(* A permutation f lists each row's column. A half turn leaves a centro-symmetric one unchanged. *)
Definition image (f : list nat) (u : nat) : nat := nth u f O.
Definition permutation (N : nat) (f : list nat) : Prop :=
  length f = N /\ NoDup f /\ forall v, In v f -> (v < N)%nat.
Definition centrosymmetric (N : nat) (f : list nat) : Prop :=
  forall u, (u < N -> image f (N - 1 - u) = N - 1 - image f u)%nat.

(* A mix lists permutations, each after its weight. *)
Definition mix := list (Q * list nat).
Definition convex (N : nat) (terms : mix) : Prop :=
  (forall w f, In (w, f) terms -> 0 <= w /\ permutation N f) /\ sum (map fst terms) == 1.
Definition decomposes (N : nat) (T : nat -> nat -> Q) (terms : mix) : Prop :=
  convex N terms /\ forall u v, (u < N)%nat -> (v < N)%nat ->
    T u v == sum (map (fun t => if image (snd t) u =? v then fst t else 0) terms).
Definition cruse (N : nat) (terms : mix) : Prop :=
  forall w f, In (w, f) terms -> centrosymmetric N f.

(* The ordered pairs of different numbers below n, in the order of the paper's map pi. *)
Definition pairs (n : nat) : list (nat * nat) :=
  let half := filter (fun u => fst u <? snd u) (list_prod (seq 0 n) (seq 0 n)) in
  half ++ rev (map (fun u => (snd u, fst u)) half).

(* For a lottery L over matchings: the probability that pair u of agents gets pair v of items. *)
Definition pair_matrix (n : nat) (L : mix) : nat -> nat -> Q :=
  let pairs := pairs n in fun u v =>
  let '(i, k) := nth u pairs (O, O) in let '(j, l) := nth v pairs (O, O) in
  sum (map fst (filter (fun o => (image (snd o) i =? j) && (image (snd o) k =? l)) L)).
