(* Matchings as allocations, what iEF forces in a matching instance, and uniform lotteries. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries.
Import ListNotations.
Open Scope Q_scope.

Definition assign (n : nat) (b : nat -> nat) : bundles := singles (map b (upto n)).

Lemma share_assign n b i : (i < n)%nat -> share (assign n b) i = [b i].
Proof. intros. unfold share, assign, singles. rewrite map_map. now rewrite nth_upto. Qed.

Lemma item_assign n b i : (i < n)%nat -> item (assign n b) i = b i.
Proof. intros. unfold item. now rewrite share_assign. Qed.

Lemma same_single j l : same [j] [l] = (j =? l).
Proof. destruct (same_spec [j] [l]), (Nat.eqb_spec j l); congruence. Qed.

Lemma worth_single I i j : worth I i [j] == value I i j.
Proof. unfold worth. simpl. ring. Qed.

Lemma filter_single {X} test (l : list X) a : NoDup l -> In a l ->
  (forall x, In x l -> test x = true <-> x = a) -> filter test l = [a].
Proof.
  intros D%(NoDup_filter test) Ha H.
  assert (E : forall x, In x (filter test l) <-> x = a).
  { intros x. rewrite filter_In. split; [intros []; now apply H | intros ->; now rewrite H]. }
  destruct (filter test l) as [| x [| y r]]; simpl in E.
  - now destruct (proj2 (E a)).
  - f_equal. apply E. auto.
  - apply NoDup_cons_iff in D as [[] _]. left. transitivity a; [| symmetry]; apply E; auto.
Qed.

Section Instance.
  Context (I : instance).
  Local Notation n := (agents I).

  Lemma assign_matching b : permutation n b -> matching I (assign n b).
  Proof. now exists b. Qed.

  Lemma matching_share A i : matching I A -> (i < n)%nat -> share A i = [item A i].
  Proof. intros (b & _ & ->) Hi. fold (assign n b). now rewrite item_assign, share_assign. Qed.

  Lemma matching_worth A i k : matching I A -> (k < n)%nat ->
    worth I i (share A k) == value I i (item A k).
  Proof. intros. now rewrite matching_share, worth_single. Qed.

  Lemma matching_items A : matching I A -> permutation n (item A).
  Proof.
    intros (b & [Range Inj] & ->). fold (assign n b).
    split; intros *; [intros ? | intros ? ?]; rewrite !item_assign; auto.
  Qed.

  Lemma utility_assign b i : (i < n)%nat -> utility I (assign n b) i == value I i (b i).
  Proof. intros. unfold utility. now rewrite share_assign, worth_single. Qed.

  Context (Square : items I = n).

  Lemma matching_allocation A : matching I A -> allocation I A.
  Proof.
    intros (b & P & ->).
    destruct (choose O n (fun j i => (i < n)%nat /\ b i = j)) as [owner Owns].
    { intros j. now apply permutation_onto. }
    exists owner. rewrite Square. split; [apply Owns |]. unfold singles. rewrite map_map.
    apply map_ext_in. intros i Hi%below. destruct P as [Range Inj]. symmetry.
    apply filter_single; [apply upto_distinct | apply below; auto |].
    intros j [? E]%below%Owns. rewrite Nat.eqb_eq. split; [congruence |].
    intros ->. now apply Inj.
  Qed.

  Lemma matching_lottery L : lottery_over (matching I) L -> lottery I L.
  Proof. intros [H E]. split; [| easy]. intros p A []%H. auto using matching_allocation. Qed.

  (* With as many items as agents, an allocation that leaves nobody with nothing is a matching. *)
  Lemma positive_matching A : allocation I A -> (forall i, (i < n)%nat -> 0 < utility I A i) ->
    matching I A.
  Proof.
    intros (owner & Range & E) Pos. rewrite Square in *.
    assert (Own : forall i, (i < n)%nat -> (item A i < n)%nat /\ owner (item A i) = i).
    { intros i Hi. rewrite <- below, <- Nat.eqb_eq, <- (filter_In (fun j => owner j =? i)).
      specialize (Pos i Hi). unfold utility, item, share in *. rewrite E, nth_upto in * by easy.
      destruct (filter _ _); [easy | now left]. }
    assert (P : permutation n (item A)).
    { split; [apply Own |]. intros i k []%Own []%Own. congruence. }
    exists (item A). split; [easy |]. rewrite E at 1. unfold singles. rewrite map_map.
    apply map_ext_in. intros i [? Hi]%below%Own.
    apply filter_single; [apply upto_distinct | now apply below |].
    intros j (k & [_ Hk]%Own & <-)%below%(permutation_onto _ _ _ P). rewrite Nat.eqb_eq.
    split; congruence.
  Qed.

  (** * The outcomes of an iEF lottery *)

  Section Forced.
    Context (Normal : normalised I) {L} (HL : lottery I L) (Fair : iEF I L).

    Lemma drawn_share A i : In A (support L) -> (i < n)%nat -> 1 <= number n * utility I A i.
    Proof. intros Drawn Hi. rewrite <- (proj2 Normal i Hi). now apply (fair_share I L). Qed.

    Lemma drawn_matching A : In A (support L) -> matching I A.
    Proof.
      intros Drawn. apply positive_matching; [apply (drawn_allowed HL Drawn) |].
      intros i ?%(drawn_share A); [| easy]. pose proof (number_nonneg n). nra.
    Qed.

    Lemma drawn_utility A i : In A (support L) -> (i < n)%nat ->
      utility I A i == value I i (item A i).
    Proof. intros ?%drawn_matching ?. now apply matching_worth. Qed.

    Lemma drawn_positive A i : In A (support L) -> (i < n)%nat -> 0 < value I i (item A i).
    Proof.
      intros Drawn Hi. rewrite <- drawn_utility by easy. pose proof (drawn_share A i Drawn Hi).
      pose proof (number_nonneg n). nra.
    Qed.

    (* An item goes to somebody who values it. *)
    Lemma drawn_holder A j : In A (support L) -> (j < n)%nat ->
      exists i, (i < n)%nat /\ item A i = j /\ 0 < value I i j.
    Proof.
      intros Drawn (i & Hi & <-)%(permutation_onto n (item A)); [eauto using drawn_positive |].
      now apply matching_items, drawn_matching.
    Qed.

    (* If agent k never holds anything worse than agent i's item, then never anything better. *)
    Lemma never_better A i k : In A (support L) -> (i < n)%nat -> (k < n)%nat ->
      (forall B, In B (support L) -> item B i = item A i ->
         value I i (item A i) <= value I i (item B k)) ->
      value I i (item A k) <= value I i (item A i).
    Proof.
      intros Drawn Hi Hk H. apply Qnot_lt_le. intros Envy.
      assert (M : forall B, In B (support L) -> sum [k] (fun k => margin I 0 unpaid i k B)
        == value I i (item B i) - value I i (item B k)).
      { intros B HB%drawn_matching. simpl. unfold margin, unpaid, utility.
        rewrite !matching_worth by easy. ring. }
      destruct (content_at_times I (lottery_weighted HL) (proj1 (iEF_is_C I L) Fair) A i [k])
        as (B & HB & E & P); auto.
      - intros ? [<- | []]. now apply below.
      - rewrite M by easy. lra.
      - apply (f_equal (hd O)) in E. fold (item B i) (item A i) in E.
        rewrite M, E in P by easy. specialize (H B HB E). lra.
    Qed.
  End Forced.

  (** * Lotteries that draw uniformly from a list of matchings *)

  Definition uniform {X} (xs : list X) (F : X -> nat -> nat) : outcomes :=
    map (fun x => (1 / number (length xs), assign n (F x))) xs.

  (* With each item, agent i does not envy agent k on average. *)
  Definition content {X} (xs : list X) (F : X -> nat -> nat) (i k : nat) : Prop := forall j,
    0 <= sum xs (fun x => one_if (F x i =? j) * (value I i (F x i) - value I i (F x k))).

  Lemma uniform_iEF {X} (xs : list X) F x : In x xs -> (forall y, In y xs -> permutation n (F y)) ->
    (forall i k, (i < n)%nat -> (k < n)%nat -> content xs F i k) ->
    lottery I (uniform xs F) /\ iEF I (uniform xs F) /\
      In (assign n (F x)) (support (uniform xs F)).
  Proof.
    intros Hx Perm H. destruct (reciprocal (number (length xs))) as [P E].
    { apply (Qlt_le_trans _ 1), number_positive; [easy |]. destruct xs; [easy | simpl; lia]. }
    assert (HL : lottery_over (matching I) (uniform xs F)).
    { split; [| unfold uniform; rewrite sum_map; cbn [fst]; now rewrite sum_const].
      intros p A (y & [= <- <-] & Hy)%in_map_iff. split; [lra | auto using assign_matching]. }
    split; [now apply matching_lottery |]. split.
    - apply iEF_is_C, rows_give_iEF; [apply (lottery_weighted HL) |].
      intros A i k HA%(drawn_allowed HL) Hi Hk. rewrite matching_share by easy.
      from (Qmult_le_0_compat _ _ (Qlt_le_weak _ _ P) (H i k Hi Hk (item A i))).
      rewrite <- sum_scale.
      unfold row, expected, uniform. rewrite sum_map. apply sum_le. intros y _. cbn [fst snd].
      unfold margin, unpaid, utility. rewrite !share_assign, same_single, !worth_single by easy.
      lra.
    - apply in_support. eexists. split; [apply in_map_iff; eauto | easy].
  Qed.

  Lemma content_always {X} (xs : list X) F i k :
    (forall x, In x xs -> value I i (F x k) <= value I i (F x i)) -> content xs F i k.
  Proof.
    intros H j. apply sum_nonneg. intros x ?%H. apply Qmult_le_0_compat; [apply one_if_range | lra].
  Qed.

  Lemma content_on_average m F i k own : (forall t, (t < m)%nat -> F t i = own) ->
    sum (upto m) (fun t => value I i (F t k)) <= number m * value I i own ->
    content (upto m) F i k.
  Proof.
    intros Own H j.
    rewrite (sum_ext _ _ (fun t => one_if (own =? j) * (value I i own - value I i (F t k))))
      by now intros t ->%below%Own.
    rewrite sum_scale, sum_sub, sum_const, upto_length.
    apply Qmult_le_0_compat; [apply one_if_range | lra].
  Qed.

  Lemma content_for_each_first {X Y} (xs : list X) (ys : list Y) F i k :
    (forall x, In x xs -> content ys (fun y => F (x, y)) i k) -> content (list_prod xs ys) F i k.
  Proof. intros H j. rewrite sum_pairs. apply sum_nonneg. intros x Hx. now apply H. Qed.

  Lemma content_for_each_second {X Y} (xs : list X) (ys : list Y) F i k :
    (forall y, In y ys -> content xs (fun x => F (x, y)) i k) -> content (list_prod xs ys) F i k.
  Proof. intros H j. rewrite sum_pairs, sum_swap. apply sum_nonneg. intros y Hy. now apply H. Qed.
End Instance.

Theorem only_matchings_matter I n : matching_instance I n ->
  (forall A, matching I A -> allocation I A) /\
  forall L A, lottery I L -> iEF I L -> In A (support L) -> matching I A.
Proof.
  intros (<- & Square & Normal). split; [now apply matching_allocation |].
  intros L A HL Fair. now apply drawn_matching.
Qed.

(** * Blocks of items, and rotations within a block *)

(* This is 1 for the c items from a on, and 0 for the others. *)
Definition block (a c j : nat) : Q := if j <? a then 0 else if j <? a + c then 1 else 0.

Lemma sum_block n a c : (a + c <= n)%nat -> sum (upto n) (block a c) == number c.
Proof.
  intros H. replace c with (Nat.min c (n - a)) at 2 by lia. clear H.
  induction n; [now rewrite Nat.min_0_r |]. rewrite upto_S, sum_app, IHn. cbn [sum]. unfold block.
  cases.
  2: replace (Nat.min c (S n - a)) with (S (Nat.min c (n - a))) by lia; rewrite number_S; ring.
  all: replace (Nat.min c (S n - a)) with (Nat.min c (n - a)) by lia; ring.
Qed.

(* This is i + t, modulo m. *)
Definition turn (m t i : nat) : nat := if t + i <? m then t + i else t + i - m.

Lemma sum_turns m i g x a c : (i < m)%nat -> (a + c <= m)%nat ->
  (forall t, (t < m)%nat -> g t <= x * block a c t) ->
  sum (upto m) (fun t => g (turn m t i)) <= x * number c.
Proof.
  intros Hi Fits H. rewrite (sum_reindex m (fun t => turn m t i)).
  - rewrite <- (sum_block m a c Fits), <- sum_scale. apply sum_le. intros t ?%below. auto.
  - unfold turn. split; [intros t | intros t s]; cases; lia.
Qed.

(* Agents who use up the first k items leave none of those items to the others. *)
Lemma used_up n b k i : permutation n b -> (forall a, a < k -> b a < k)%nat -> (k <= i < n)%nat ->
  (k <= b i)%nat.
Proof.
  intros [_ Inj] Inside Hi. apply Nat.nlt_ge. intros (a & ? & E)%(permutation_onto k b).
  - apply Inj in E; lia.
  - split; [easy |]. intros. apply Inj; lia.
Qed.
