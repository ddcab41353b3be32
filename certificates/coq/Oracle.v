(* The counterexamples to program (5) and to the algorithm of Theorem 5.1. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings Cruse Small.
Import ListNotations.
Open Scope Q_scope.

(* This is 1 on the listed pairs of agents and of items, and on their mirror images. *)
Definition marked (entries : list (nat * nat * (nat * nat))) : on_pairs := fun u v =>
  sum entries (fun '(a, b) =>
    if pair_dec u a then if pair_dec v b then 1 else 0
    else if pair_dec (flip u) a then if pair_dec (flip v) b then 1 else 0 else 0).
Definition triangle : on_pairs := marked [((0, 1), (0, 1)); ((0, 2), (1, 2)); ((1, 2), (2, 0))]%nat.

Ltac is_relaxed_solution := split; [split |];
  [intros u v U V; listed U; listed V | intros u U; listed U | intros u v U V; listed U; listed V].

Lemma triangle_solves : relaxed_solution 3 triangle /\ integral 3 triangle.
Proof.
  split; [is_relaxed_solution |]. intros u v U V. listed U; listed V; (now left) || now right.
Qed.

Lemma program_5_fails : exists psi t, relaxed_solution 3 t /\ integral 3 t /\
  program_value 3 psi t == 6 /\ forall b, permutation 3 b -> pair_weight 3 psi b <= 2.
Proof.
  exists triangle, triangle. do 2 (split; [apply triangle_solves |]). split; [evaluate |].
  intros b H%six_permutations. unfold pair_weight. cbn -[triangle] in *.
  repeat (destruct H as [[= <- <- <-] | H]; [evaluate |]). easy.
Qed.

Lemma algorithm_fails : exists I t, matching_instance I 3 /\ relaxed_solution 3 t /\
  (forall i k j, In (i, k) (pairs 3) ->
     0 <= sum (pairs 3) (fun v =>
       one_if (fst v =? j) * t (i, k) v * (value I i j - value I i (snd v)))) /\
  ~ exists L, lottery I L /\ iEF I L.
Proof.
  set (I := table [[2 # 3; 0; 1 # 3]; [1; 0; 0]; [0; 0; 1]]).
  assert (Normal : matching_instance I 3) by is_normalised.
  exists I, (fun u v => (1 # 2) * (marked [((0, 1), (2, 1)); ((0, 2), (0, 1));
    ((1, 2), (0, 2))]%nat u v
    + marked [((0, 1), (2, 0)); ((0, 2), (0, 1)); ((1, 2), (1, 2))]%nat u v)).
  split; [easy |]. split; [is_relaxed_solution |]. split.
  - intros i k [| [| [| [| j]]]] H; listed H.
  - intros (L & HL & Fair). destruct (some_outcome HL) as [A Drawn].
    destruct (drawn_holder I eq_refl (proj2 (proj2 Normal)) HL Fair A 1 Drawn)
      as (i & Hi & _ & Pos);
      [cbn; lia | now three i].
Qed.
