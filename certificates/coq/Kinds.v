(* Theorems 6.7 and 6.8: either of A- and B-payments can beat the other.

   The bounds go through all 63 sets of matchings that a lottery may draw. For each set they use
   only conditions that are linear in the payments. An agent who knows the whole outcome envies
   nobody. Otherwise the agent's two conditions add up to one that holds in both outcomes. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings Small.
Import ListNotations.
Open Scope Q_scope.

Definition per_agent_or_bundle (p : payments) : Prop :=
  (exists q, p = per_agent q) \/ (exists q, p = per_bundle q).

Section Supports.
  Context (I : instance) (L : outcomes) (p : payments) (Three : agents I = 3%nat).
  Context (HL : lottery_over (matching I) L) (Fair : iEF_C I 0 L p).
  Context (Kind : per_agent_or_bundle p).

  Definition all_of {X} (l : list X) (P : X -> Prop) : Prop :=
    fold_right (fun x R => P x /\ R) True l.
  Definition one_of {X} (l : list X) (P : X -> Prop) : Prop :=
    fold_right (fun x R => P x \/ R) False l.

  Lemma all_of_iff {X} (l : list X) (P : X -> Prop) : all_of l P <-> forall x, In x l -> P x.
  Proof. unfold all_of. now rewrite <- Forall_fold_right, Forall_forall. Qed.

  Lemma one_of_elim {X} (l : list X) (P : X -> Prop) : one_of l P -> exists x, In x l /\ P x.
  Proof. unfold one_of. now rewrite <- Exists_fold_right, Exists_exists. Qed.

  Definition consequences (drawn : list bundles) : Prop :=
    all_of drawn (fun A => all_of (upto 3) (fun i =>
    if forallb (fun B => implb (same (share B i) (share A i)) (same_bundles B A)) drawn
    then all_of (upto 3) (fun k => 0 <= margin I 0 p i k A)
    else 0 <= sum (upto 3) (fun k => margin I 0 p i k A))).

  Fixpoint subsets {X} (l : list X) : list (list X) :=
    match l with [] => [[]] | x :: rest => map (cons x) (subsets rest) ++ subsets rest end.

  Lemma filter_subset {X} test (l : list X) : In (filter test l) (subsets l).
  Proof. induction l; simpl; [auto |]. apply in_app_iff. destruct (test a); auto using in_map. Qed.

  Lemma total_is_constant A : In A (map singles six) -> sum (upto 3) (p A) == sum (upto 3) (p abc).
  Proof. clear - Kind. intros M. each_of M; destruct Kind as [[q ->] | [q ->]]; figures; lra. Qed.

  Lemma margins_add_up A i : In A (map singles six) -> sum (upto 3) (fun k => margin I 0 p i k A)
    == 3 * (utility I A i + p A i) - worth I i (upto 3) - sum (upto 3) (p abc).
  Proof.
    intros M. rewrite <- (total_is_constant A M). clear - M. unfold margin. cbn [sum upto seq].
    each_of M; unfold worth; cbn [share nth sum]; ring.
  Qed.

  Lemma by_support : exists drawn, In drawn (subsets (map singles six)) /\
    (forall A, In A drawn <-> In A (support L)) /\ consequences drawn.
  Proof.
    set (drawn := filter (fun A =>
      if in_dec bundles_dec A (support L) then true else false) (map singles six)).
    assert (Six : forall A, In A (support L) -> In A (map singles six)).
    { intros A ?%(drawn_allowed HL). now apply (six_matchings I). }
    assert (Same : forall A, In A drawn <-> In A (support L)).
    { intros A. unfold drawn. rewrite filter_In. destruct (in_dec _ _ _); [split; auto | easy]. }
    exists drawn. split; [apply filter_subset |]. split; [easy |].
    apply all_of_iff. intros A Drawn%Same. apply all_of_iff. intros i Hi%below.
    pose proof (content_at_times I (lottery_weighted HL) Fair A i) as Content.
    rewrite Three in Content.
    destruct (forallb _ _) eqn:Knows; [apply all_of_iff; intros k Hk |]; apply Qnot_lt_le;
      intros Envy.
    - destruct (Content [k]) as (B & HB%Same & E & Pos); auto;
        [now intros ? [<- | []] | simpl; lra |].
      rewrite forallb_forall in Knows. apply Knows in HB. rewrite E, same_refl in HB.
      destruct (same_bundles_spec B A) as [Equal |];
        [rewrite Equal in Pos; simpl in Pos; lra | easy].
    - destruct (Content (upto 3)) as (B & HB%Six & E & Pos); auto using incl_refl.
      assert (Paid : p B i = p A i).
      { destruct Kind as [[q ->] | [q ->]]; unfold per_bundle; now rewrite ?E. }
      rewrite margins_add_up in Pos, Envy by auto. unfold utility in *. rewrite E, Paid in Pos. lra.
  Qed.

  Lemma cost_is_constant : cost I L p == sum (upto 3) (p abc).
  Proof.
    assert (E : forall A, In A (support L) -> sum (upto 3) (p A) == sum (upto 3) (p abc)).
    { intros A M%(drawn_allowed HL)%six_matchings; [now apply total_is_constant | easy]. }
    unfold cost. rewrite Three.
    apply Qle_antisym; [apply (expected_at_most _ _ HL) | apply (expected_at_least _ _ HL)];
      intros A ?%E; lra.
  Qed.

  Definition on_every_support (sign : Q -> Prop) (goal : list bundles -> Prop) : Prop :=
    all_of (subsets (map singles six)) (fun drawn => if drawn then True else consequences drawn ->
      all_of drawn (fun A => all_of (upto 3) (fun i => sign (p A i))) -> goal drawn).

  Lemma on_this_support (sign : Q -> Prop) goal : on_every_support sign goal ->
    (forall A i, In A (support L) -> (i < agents I)%nat -> sign (p A i)) ->
    exists drawn, incl (support L) drawn /\ goal drawn.
  Proof.
    intros Every Signs. destruct by_support as (drawn & Listed & Same & Follows). exists drawn.
    split; [intros A; apply Same |]. destruct (some_outcome HL) as [A Some%Same].
    apply (proj1 (all_of_iff _ _) Every) in Listed. destruct drawn; [easy |].
    apply Listed; [easy |].
    apply all_of_iff. intros B ?%Same. apply all_of_iff. intros i ?%below.
    apply Signs; [easy | lia].
  Qed.
End Supports.

Lemma subsidy_bound I p bound : agents I = 3%nat -> per_agent_or_bundle p ->
  on_every_support I p (fun x => 0 <= x) (fun _ => bound <= sum (upto 3) (p abc)) ->
  forall L, subsidy_pair I 0 L p -> bound <= cost I L p.
Proof.
  intros Three Kind Every L (HL & Fair & Signs). rewrite cost_is_constant by easy.
  now destruct (on_this_support I L p Three HL Fair Kind _ _ Every Signs).
Qed.

Lemma rent_bound I p bound : agents I = 3%nat -> per_agent_or_bundle p ->
  on_every_support I p (fun x => x <= 0) (fun drawn => sum (upto 3) (p abc) == -1 ->
    one_of (upto 3) (fun i => all_of drawn (fun A => utility I A i + p A i <= bound))) ->
  forall L, rent_pair I 1 0 L p -> least_utility I L p <= bound.
Proof.
  intros Three Kind Every L (HL & Fair & Signs & Rent). rewrite cost_is_constant in Rent by easy.
  destruct (on_this_support I L p Three HL Fair Kind _ _ Every Signs) as (drawn & Sub & Goal).
  destruct (one_of_elim _ _ (Goal Rent)) as (i & Hi & Low). unfold least_utility.
  rewrite Three, (least_le _ _ i Hi).
  apply (expected_at_most _ _ HL). intros A Drawn%Sub. now apply (proj1 (all_of_iff _ _) Low).
Qed.

Ltac each_support := cbv -[Qplus Qmult Qminus Qopp Qle Qlt Qeq]; repeat apply conj;
  try exact Logic.I; intros.
Ltac by_subsidy_bound := let L := fresh in let q := fresh in
  intros L q; apply subsidy_bound; [easy | unfold per_agent_or_bundle; eauto | each_support; lra].
Ltac by_rent_bound := let L := fresh in let q := fresh in
  intros L q; apply rent_bound; [easy | unfold per_agent_or_bundle; eauto | each_support];
  first [exfalso; lra | left; lra | right; left; lra | right; right; left; lra].

(* With the first kind of payments there is a pair that beats, by a fixed amount, every pair with
   the second kind. The instances are those of Theorem C in docs/explanation/results.md. *)
Definition cheaper {X Y} (first : X -> payments) (second : Y -> payments) : Prop :=
  exists I bound, matching_instance I 3 /\
    (exists L p, subsidy_pair I 0 L (first p) /\ cost I L (first p) < bound) /\
    (exists L p, subsidy_pair I 0 L (second p)) /\
    forall L p, subsidy_pair I 0 L (second p) -> bound <= cost I L (second p).
Definition happier {X Y} (first : X -> payments) (second : Y -> payments) : Prop :=
  exists I bound, matching_instance I 3 /\
    (exists L p, rent_pair I 1 0 L (first p) /\ bound < least_utility I L (first p)) /\
    (exists L p, rent_pair I 1 0 L (second p)) /\
    forall L p, rent_pair I 1 0 L (second p) -> least_utility I L (second p) <= bound.

Lemma B_is_cheaper : cheaper per_bundle per_agent.
Proof.
  exists (table [[1 # 3; 2 # 3; 0]; [0; 5 # 12; 7 # 12]; [0; 5 # 12; 7 # 12]]), (1 # 3).
  split; [is_normalised |]. split; [| split; [| by_subsidy_bound]].
  - exists coin, (by_item [1 # 12; 1 # 6; 0]). split; [is_subsidy_pair | evaluate].
  - exists [(1, abc)], (by_agent [1 # 2; 1 # 6; 0]). is_subsidy_pair.
Qed.

Lemma A_is_cheaper : cheaper per_agent per_bundle.
Proof.
  exists (table [[9 # 30; 9 # 30; 12 # 30]; [19 # 30; 0; 11 # 30]; [19 # 30; 11 # 30; 0]]),
    (8 # 30).
  split; [is_normalised |]. split; [| split; [| by_subsidy_bound]].
  - exists [(8 # 30, acb); (11 # 30, bca); (11 # 30, cab)], (by_agent [3 # 30; 0; 0]).
    split; [is_subsidy_pair | evaluate].
  - exists [(1, cab)], (by_item [0; 8 # 30; 8 # 30]). is_subsidy_pair.
Qed.

Lemma B_is_happier : happier per_bundle per_agent.
Proof.
  exists (table [[1 # 10; 8 # 10; 1 # 10]; [3 # 10; 7 # 10; 0]; [3 # 10; 7 # 10; 0]]), 0.
  split; [is_normalised |]. split; [| split; [| by_rent_bound]].
  - exists [(1 # 2, cab); (1 # 2, cba)], (by_item [-8 # 30; -20 # 30; -2 # 30]).
    split; [is_rent_pair | evaluate].
  - exists [(1, cab)], (by_agent [0; -3 # 10; -7 # 10]). is_rent_pair.
Qed.

Lemma A_is_happier : happier per_agent per_bundle.
Proof.
  exists (table [[1 # 30; 12 # 30; 17 # 30]; [10 # 30; 8 # 30; 12 # 30];
    [12 # 30; 3 # 30; 15 # 30]]), (1 # 90).
  split; [is_normalised |]. split; [| split; [| by_rent_bound]].
  - exists [(16 # 32, cba); (9 # 32, bac); (7 # 32, bca)], (by_agent [-6 # 15; -4 # 15; -5 # 15]).
    split; [is_rent_pair | evaluate].
  - exists [(1, cba)], (by_item [-29 # 90; -23 # 90; -38 # 90]). is_rent_pair.
Qed.
