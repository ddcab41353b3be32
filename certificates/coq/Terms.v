(* The terms of "On Interim Envy-Free Allocation Lotteries" (Caragiannis, Kanellopoulos and
   Kyropoulou, EC 2021). Paper.v states its results in these terms, and a few that it defines.
   Agents and items count from 0. Q is the rationals, and == is their equality. [nth i l d] is
   entry i of l, or d past its end, and [hd d l] is its first entry. O is the natural number 0. *)
From Coq Require Import List PeanoNat ZArith QArith Qminmax.
Import ListNotations.
Open Scope Q_scope.

(** * Arithmetic *)

Definition upto (n : nat) : list nat := seq 0 n.  (* 0, 1, ..., n - 1 *)
Definition number (n : nat) : Q := inject_Z (Z.of_nat n).
Definition one_if (test : bool) : Q := if test then 1 else 0.
Fixpoint power (q : Q) (n : nat) : Q := match n with O => 1 | S n => q * power q n end.
Fixpoint sum {X} (l : list X) (f : X -> Q) : Q :=
  match l with [] => 0 | x :: rest => f x + sum rest f end.
Fixpoint product {X} (l : list X) (f : X -> Q) : Q :=
  match l with [] => 1 | x :: rest => f x * product rest f end.
Definition least {X} (l : list X) (f : X -> Q) : Q :=
  match l with [] => 0 | x :: rest => fold_right Qmin (f x) (map f rest) end.
Definition greatest {X} (l : list X) (f : X -> Q) : Q := - least l (fun x => - f x).
Definition permutation (n : nat) (f : nat -> nat) : Prop :=
  (forall i, i < n -> f i < n)%nat /\ (forall i k, i < n -> k < n -> f i = f k -> i = k)%nat.

(** * Instances and lotteries (section 2) *)

Record instance := { agents : nat; items : nat; value : nat -> nat -> Q }.
Definition table (rows : list (list Q)) : instance :=
  {| agents := length rows; items := length (hd [] rows); value i j := nth j (nth i rows []) 0 |}.

(* An allocation lists each agent's bundle. [singles [0; 2; 1]] is the matching a-c-b. *)
Definition bundle := list nat.
Definition bundles := list bundle.
Definition share (A : bundles) (i : nat) : bundle := nth i A [].
Definition singles (b : list nat) : bundles := map (fun j => [j]) b.
Definition item (A : bundles) (i : nat) : nat := hd O (share A i).
Definition same (S T : bundle) : bool := if list_eq_dec Nat.eq_dec S T then true else false.

(* A lottery lists outcomes, each after its probability. An outcome may be listed twice. *)
Definition outcomes := list (Q * bundles).
Definition lottery_over (allowed : bundles -> Prop) (L : outcomes) : Prop :=
  (forall p A, In (p, A) L -> 0 <= p /\ allowed A) /\ sum L fst == 1.
Definition support (L : outcomes) : list bundles :=
  map snd (filter (fun o => negb (Qle_bool (fst o) 0)) L).
Definition expected (L : outcomes) (f : bundles -> Q) : Q := sum L (fun o => fst o * f (snd o)).

(* The probability that agent i gets the bundle S, and the expectation of f given that. *)
Definition chance (L : outcomes) (i : nat) (S : bundle) : Q :=
  expected L (fun A => one_if (same (share A i) S)).
Definition given (L : outcomes) (i : nat) (S : bundle) (f : bundles -> Q) : Q :=
  expected L (fun A => one_if (same (share A i) S) * f A) / chance L i S.

(* [p A i] is what agent i receives in allocation A. These are the paper's C-payments. *)
Definition payments := bundles -> nat -> Q.
Definition per_agent (p : nat -> Q) : payments := fun _ i => p i.
Definition per_bundle (p : bundle -> Q) : payments := fun A i => p (share A i).

(* A matching with the variables x(b) and t_i(b) of LP (14). *)
Record column := { outcome : bundles; weight : Q; money : nat -> Q }.

Section Instance.
  Context (I : instance).
  Local Notation n := (agents I).
  Local Notation agent i := (i < n)%nat.

  Definition worth (i : nat) (S : bundle) : Q := sum S (value I i).
  Definition utility (A : bundles) (i : nat) : Q := worth i (share A i).
  Definition nonnegative : Prop := forall i j, agent i -> (j < items I)%nat -> 0 <= value I i j.
  Definition normalised : Prop :=
    nonnegative /\ forall i, agent i -> worth i (upto (items I)) == 1.

  (* Our examples have as many items as agents, and are normalised too. *)
  Definition matching_instance (size : nat) : Prop := n = size /\ items I = size /\ normalised.

  (* Every item has an owner. A bundle lists its items in order, so equal sets are equal lists. *)
  Definition allocation (A : bundles) : Prop :=
    exists owner, (forall j, (j < items I)%nat -> agent (owner j)) /\
      A = map (fun i => filter (fun j => owner j =? i) (upto (items I))) (upto n).
  Definition matching (A : bundles) : Prop :=
    exists b, permutation n b /\ A = singles (map b (upto n)).
  Definition lottery := lottery_over allocation.

  (** * Fairness (section 2) *)

  Definition envy_free (A : bundles) : Prop :=
    forall i k, agent i -> agent k -> worth i (share A k) <= utility A i.
  Definition envy_free_with (A : bundles) (p : nat -> Q) : Prop :=
    forall i k, agent i -> agent k -> worth i (share A k) + p k <= utility A i + p i.
  Definition proportional (A : bundles) : Prop :=
    forall i, agent i -> worth i (upto (items I)) / number n <= utility A i.
  Definition ex_post_envy_free (L : outcomes) : Prop := forall A, In A (support L) -> envy_free A.
  Definition ex_ante_envy_free (L : outcomes) : Prop := forall i k, agent i -> agent k ->
    expected L (fun A => worth i (share A k)) <= expected L (fun A => utility A i).
  Definition iEF (L : outcomes) : Prop := forall i k S, agent i -> agent k -> 0 < chance L i S ->
    given L i S (fun A => worth i (share A k)) <= worth i S.

  (** * Efficiency (sections 2 and 4) *)

  Definition dominates (u v : nat -> Q) : Prop :=
    (forall i, agent i -> v i <= u i) /\ exists i, agent i /\ v i < u i.
  Definition ex_post_efficient (L : outcomes) : Prop := forall A, In A (support L) ->
    ~ exists B, allocation B /\ dominates (utility B) (utility A).
  Definition ex_ante_efficient (L : outcomes) : Prop := ~ exists M, lottery M /\
    dominates (fun i => expected M (fun A => utility A i))
              (fun i => expected L (fun A => utility A i)).

  Definition utilitarian (A : bundles) : Q := sum (upto n) (utility A).
  Definition egalitarian (A : bundles) : Q := least (upto n) (utility A).

  (* There is an iEF lottery, and one allocation has at least c times the expected welfare of
     every iEF lottery. *)
  Definition price_at_least (welfare : bundles -> Q) (c : Q) : Prop :=
    (exists L, lottery L /\ iEF L) /\ exists A, allocation A /\ 0 < welfare A /\
      forall L, lottery L -> iEF L -> c * expected L welfare <= welfare A.

  (* Average Nash welfare is the n-th root of this product. The root may be irrational, so a
     statement about it is made for all the rationals that bound it from below or from above. *)
  Definition nash_product (A : bundles) : Q := product (upto n) (utility A).
  Definition below_nash (A : bundles) (r : Q) : Prop := 0 <= r /\ power r n <= nash_product A.
  Definition above_nash (A : bundles) (r : Q) : Prop := 0 <= r /\ nash_product A <= power r n.
  Definition nash_price_at_least (c : Q) : Prop :=
    (exists L, lottery L /\ iEF L) /\ exists A, allocation A /\ 0 < nash_product A /\
      forall L low high, lottery L -> iEF L ->
        (forall B, In B (support L) -> below_nash B (low B)) -> above_nash A high ->
        c * expected L low <= high.

  (** * Payments (section 6) *)

  (* Definitions 6.1, 6.2 and 6.3. *)
  Definition iEF_A (L : outcomes) (p : nat -> Q) : Prop :=
    forall i k S, agent i -> agent k -> 0 < chance L i S ->
      given L i S (fun A => worth i (share A k)) + p k <= worth i S + p i.
  Definition iEF_B (L : outcomes) (p : bundle -> Q) : Prop :=
    forall i k S, agent i -> agent k -> 0 < chance L i S ->
      given L i S (fun A => worth i (share A k) + p (share A k)) <= worth i S + p S.
  Definition iEF_C (epsilon : Q) (L : outcomes) (p : payments) : Prop :=
    forall i k S, agent i -> agent k -> 0 < chance L i S ->
      given L i S (fun A => worth i (share A k) + p A k) - epsilon
      <= worth i S + given L i S (fun A => p A i).

  (* Definition 6.4: the weight of the edge (i, k) of the interim envy graph. *)
  Definition interim_envy (L : outcomes) (i k : nat) : Q := greatest (support L) (fun B =>
    given L i (share B i) (fun A => worth i (share A k)) - utility B i).
  Fixpoint path_weight (w : nat -> nat -> Q) (i : nat) (rest : list nat) : Q :=
    match rest with [] => 0 | k :: rest => w i k + path_weight w k rest end.
  Definition no_positive_cycle (w : nat -> nat -> Q) : Prop := forall i rest,
    NoDup (i :: rest) -> incl (i :: rest) (upto n) -> path_weight w i (rest ++ [i]) <= 0.

  (* The pairs that subsidy minimisation and utility maximisation choose from, and their
     objectives. As in sections 6.2 and 6.3, the outcomes are matchings. *)
  Definition cost (L : outcomes) (p : payments) : Q := expected L (fun A => sum (upto n) (p A)).
  Definition net_utility (L : outcomes) (p : payments) (i : nat) : Q :=
    expected L (fun A => utility A i + p A i).
  Definition least_utility (L : outcomes) (p : payments) : Q := least (upto n) (net_utility L p).
  Definition subsidy_pair (epsilon : Q) (L : outcomes) (p : payments) : Prop :=
    lottery_over matching L /\ iEF_C epsilon L p /\
    forall A i, In A (support L) -> agent i -> 0 <= p A i.
  Definition rent_pair (R epsilon : Q) (L : outcomes) (p : payments) : Prop :=
    lottery_over matching L /\ iEF_C epsilon L p /\
    (forall A i, In A (support L) -> agent i -> p A i <= 0) /\ cost L p == - R.

  (* The optimal values with C-payments. We do not assume that a pair attains them. *)
  Definition optimal_subsidy (OPT : Q) : Prop :=
    (forall L p, subsidy_pair 0 L p -> OPT <= cost L p) /\
    forall gap, 0 < gap -> exists L p, subsidy_pair 0 L p /\ cost L p <= OPT + gap.
  Definition optimal_utility (R OPT : Q) : Prop :=
    (forall L p, rent_pair R 0 L p -> least_utility L p <= OPT) /\
    forall gap, 0 < gap -> exists L p, rent_pair R 0 L p /\ OPT - gap <= least_utility L p.

  (* The constraints of LP (14), apart from the sign of the money. A matching that is not listed
     has x = t = 0, and the columns of one matching add up. With no money these are the constraints
     of LP (1). *)
  Definition lp_solution (Z : list column) : Prop :=
    (forall c, In c Z -> matching (outcome c) /\ 0 <= weight c) /\ sum Z weight == 1 /\
    forall i j k, agent i -> agent k -> i <> k -> 0 <= sum Z (fun c =>
      one_if (item (outcome c) i =? j) *
      (weight c * (value I i j - value I i (item (outcome c) k)) + money c i - money c k)).
  Definition lp_cost (Z : list column) : Q := sum Z (fun c => sum (upto n) (money c)).
  Definition lp_utility (Z : list column) (i : nat) : Q :=
    sum Z (fun c => weight c * utility (outcome c) i + money c i).
End Instance.

(** * Matrices and program (5) (section 5) *)

Definition doubly_stochastic {X} (lines : list X) (T : X -> X -> Q) : Prop :=
  (forall u v, In u lines -> In v lines -> 0 <= T u v) /\
  forall u, In u lines -> sum lines (T u) == 1 /\ sum lines (fun v => T v u) == 1.

(* Definition 5.2. *)
Definition centrosymmetric (N : nat) (T : nat -> nat -> Q) : Prop :=
  forall u v, (u < N)%nat -> (v < N)%nat -> T u v == T (N - 1 - u)%nat (N - 1 - v)%nat.
Definition permutation_matrix (f : nat -> nat) (u v : nat) : Q := one_if (f u =? v).

(* [t (i, k) (j, l)] is the paper's t(i, j, k, l): agent i gets item j, and agent k item l. *)
Definition pairs (n : nat) : list (nat * nat) :=
  filter (fun u => negb (fst u =? snd u)) (list_prod (upto n) (upto n)).
Definition flip (u : nat * nat) : nat * nat := (snd u, fst u).
Definition on_pairs := nat * nat -> nat * nat -> Q.
Definition for_pairs (n : nat) (P : nat * nat -> nat * nat -> Prop) : Prop :=
  forall u v, In u (pairs n) -> In v (pairs n) -> P u v.

(* These are the constraints of program (5), with (6) in place of integrality. *)
Definition relaxed_solution (n : nat) (t : on_pairs) : Prop :=
  doubly_stochastic (pairs n) t /\ for_pairs n (fun u v => t u v == t (flip u) (flip v)).
Definition integral (n : nat) (t : on_pairs) : Prop :=
  for_pairs n (fun u v => t u v == 0 \/ t u v == 1).
Definition extreme_solution (n : nat) (t : on_pairs) : Prop :=
  relaxed_solution n t /\ forall a r s, 0 < a < 1 -> relaxed_solution n r -> relaxed_solution n s ->
    for_pairs n (fun u v => t u v == a * r u v + (1 - a) * s u v) ->
    for_pairs n (fun u v => r u v == t u v).

(* The objective of program (5), and the total weight (4) of a matching b. *)
Definition program_value (n : nat) (psi t : on_pairs) : Q :=
  sum (pairs n) (fun u => sum (pairs n) (fun v => psi u v * t u v)).
Definition pair_weight (n : nat) (psi : on_pairs) (b : nat -> nat) : Q :=
  sum (pairs n) (fun u => psi u (b (fst u), b (snd u))).
