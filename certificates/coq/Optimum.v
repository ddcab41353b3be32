(* The pairs of Theorems 6.9 and 6.12, where OPT is the infimum or supremum over iEF pairs. *)
From Coq Require Import List PeanoNat ZArith QArith Qfield Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings.
Import ListNotations.
Open Scope Q_scope.

Lemma iEF_weaken I small large L p : small <= large -> iEF_C I small L p -> iEF_C I large L p.
Proof. intros ? H i k S Hi Hk P. specialize (H i k S Hi Hk P). lra. Qed.

Theorem rent_near_optimum I R OPT epsilon : 0 < epsilon -> optimal_utility I R OPT ->
  exists L p, rent_pair I R epsilon L p /\ OPT - epsilon <= least_utility I L p.
Proof.
  intros Tolerance [_ Near]. destruct (Near epsilon Tolerance) as (L & p & (? & Fair & ?) & ?).
  exists L, p. apply (iEF_weaken I 0 epsilon) in Fair; [easy | lra].
Qed.

Lemma envy_is_bounded I : exists V, 0 < V /\ forall A i k, matching I A ->
  (i < agents I)%nat -> (k < agents I)%nat -> - V <= margin I 0 unpaid i k A <= V.
Proof.
  set (all := upto (agents I)).
  destruct (some_small (fun d => forall i, In i all -> forall j, In j all -> forall l, In l all ->
    0 < 1 + d * (value I i j - value I i l))) as (d & D & H).
  { do 3 (apply small_all; intros ? _). now apply small_linear. }
  destruct (reciprocal d D). exists (1 / d). split; [easy |]. intros A i k M Hi Hk.
  unfold margin, unpaid, utility. rewrite !matching_worth by easy.
  destruct (matching_items I A M) as [Range _]. apply below in Hi as All.
  apply Range, below in Hi, Hk. pose proof (H i All _ Hi _ Hk). pose proof (H i All _ Hk _ Hi). nra.
Qed.

Section Subsidy.
  Context (I : instance) (epsilon V : Q) (Tolerance : 0 < epsilon) (Positive : 0 < V).
  Local Notation n := (agents I).
  Context (Bounded : forall A i k, matching I A -> (i < n)%nat -> (k < n)%nat ->
    - V <= margin I 0 unpaid i k A <= V).

  Lemma cost_nonneg e L p : subsidy_pair I e L p -> 0 <= cost I L p.
  Proof.
    intros (HL & _ & Pos). apply (expected_at_least _ _ HL). intros A Drawn. apply sum_nonneg.
    intros i ?%below. auto.
  Qed.

  (* Paying a little less causes little envy. *)
  Lemma pay_less L p a : subsidy_pair I 0 L p -> 0 <= a <= 1 -> (1 - a) * V <= epsilon ->
    exists q, subsidy_pair I epsilon L q /\ cost I L q == a * cost I L p.
  Proof.
    intros (HL & Fair & Pos) Range Little. pose proof (lottery_weighted HL) as W.
    exists (fun A i => a * p A i). split; [split; [easy | split] |].
    - apply rows_give_iEF; [easy |]. intros B i k _ Hi Hk.
      from (Qmult_le_0_compat a _ (proj1 Range) (row_nonneg I W Fair i (share B i) k Hi Hk)).
      unfold row. rewrite <- expected_scale. apply (expected_le W). intros A M%(drawn_allowed HL).
      generalize (Bounded A i k M Hi Hk). unfold margin, unpaid. destruct (same _ _); simpl; nra.
    - intros A i Drawn Hi. apply Qmult_le_0_compat; [easy | auto].
    - unfold cost. rewrite <- expected_scale. apply expected_ext. intros. apply sum_scale.
  Qed.

  Definition on_matchings (L : outcomes) : Prop :=
    forall p A, In (p, A) L -> 0 <= p /\ matching I A.
  Definition nearly_fair (loss : Q) (L : outcomes) : Prop :=
    forall i S k, (i < n)%nat -> (k < n)%nat -> - loss <= row I 0 L unpaid i S k.

  Lemma tolerant_row L i S k :
    row I epsilon L unpaid i S k == row I 0 L unpaid i S k + epsilon * chance L i S.
  Proof.
    unfold row, chance. rewrite <- expected_scale, <- expected_add. apply expected_ext.
    intros. unfold margin. ring.
  Qed.

  Definition without (i : nat) (S : bundle) (L : outcomes) : outcomes :=
    filter (fun o => negb (same (share (snd o) i) S)) L.

  Lemma without_rare L i S loss : on_matchings L -> nearly_fair loss L ->
    sum (without i S L) fst == sum L fst - chance L i S /\
    nearly_fair (loss + V * chance L i S) (without i S L).
  Proof.
    intros HL Nearly. unfold without, chance. split.
    - unfold expected. rewrite sum_filter, <- sum_sub. apply sum_ext. intros o _.
      destruct (same _ _); simpl; ring.
    - intros a T k Ha Hk. specialize (Nearly a T k Ha Hk).
      rewrite Qopp_plus, Nearly. change (?x + - ?y) with (x - y). unfold row, expected.
      rewrite sum_filter, <- sum_scale, <- sum_sub. apply sum_le. intros [p A] [? M]%HL.
      cbn [fst snd].
      pose proof (Bounded A a k M Ha Hk). destruct (same _ T), (same _ S); simpl; nra.
  Qed.

  (* If the rows miss by very little, an agent with too much envy has a rare bundle. Drop the
     outcomes with that bundle. Each bundle is dropped once at most, so something is left. *)
  Lemma prune rounds : forall mass, 0 < mass -> exists loss, 0 < loss /\
    forall L (events : list (nat * bundle)), (length events < rounds)%nat -> on_matchings L ->
      (forall o i, In o L -> (i < n)%nat -> In (i, share (snd o) i) events) ->
      mass <= sum L fst -> nearly_fair loss L ->
      exists M, on_matchings M /\ 0 < sum M fst /\ forall o i k, In o M -> (i < n)%nat ->
        (k < n)%nat ->
        0 <= row I epsilon M unpaid i (share (snd o) i) k.
  Proof.
    induction rounds as [| rounds IH]; intros mass Mass; [now exists 1 |].
    destruct (IH (mass * (1 # 2))) as (next & Next & Rest); [lra |].
    destruct (some_small (fun d => 0 < mass * (1 # 2) + d * -1 /\ 0 < next + d * - (epsilon + V)))
      as (d & D & Light & Slight); [apply small_and; apply small_linear; lra |].
    exists (d * epsilon). split; [nra |]. intros L events Few HL Events Heavy Nearly.
    set (slack (r : (Q * bundles) * (nat * nat)) :=
      let '(o, (i, k)) := r in row I epsilon L unpaid i (share (snd o) i) k).
    destruct (all_or_one (list_prod L (list_prod (upto n) (upto n))) (fun r => 0 <= slack r)
      (fun r => slack r < 0)) as [All |
        ([o [i k]] & [Ho [Hi%below Hk%below]%in_prod_iff]%in_prod_iff & Envy)].
    - intros. lra.
    - exists L. split; [easy |]. split; [lra |]. intros o i k ? ?%below ?%below.
      apply (All (o, (i, k))). auto using in_prod.
    - simpl in Envy. rewrite tolerant_row in Envy. set (S := share (snd o) i) in *.
      assert (Rare : chance L i S < d) by (specialize (Nearly i S k Hi Hk); nra).
      destruct (without_rare L i S _ HL Nearly) as [Left Still].
      destruct (in_split _ _ (Events o i Ho Hi)) as (front & back & ->). fold S in Events, Few.
      apply (Rest (without i S L) (front ++ back)).
      + rewrite app_length in *. simpl in Few. lia.
      + intros p A [? _]%filter_In. auto.
      + intros kept a [Listed Other]%filter_In Ha. specialize (Events kept a Listed Ha).
        rewrite in_app_iff in *. destruct Events as [| [[= <- E] |]]; auto.
        now rewrite <- E, same_refl in Other.
      + lra.
      + intros a T l Ha Hl. rewrite <- (Still a T l Ha Hl). nra.
  Qed.

  Lemma free_of_charge : (forall gap, 0 < gap -> exists L p, subsidy_pair I 0 L p /\ cost I L p
    <= gap) ->
    exists L, subsidy_pair I epsilon L unpaid.
  Proof.
    intros Cheap. set (events := list_prod (upto n) (singles (upto n))).
    destruct (prune (S (length events)) 1) as (loss & Loss & Prune); [easy |].
    destruct (Cheap loss Loss) as (L & p & (HL & Fair & Pos) & Cost).
    pose proof (lottery_weighted HL) as W.
    destruct (Prune L events) as (M & HM & Mass & Rows);
      [lia | exact (proj1 HL) | | now rewrite (proj2 HL) | |].
    - intros [x A] i [_ M]%HL Hi. cbn [snd]. rewrite (matching_share I) by easy.
      apply in_prod; [| apply (in_map (fun j => [j]))]; apply below;
        [easy | now apply (matching_items I)].
    - intros i S k Hi Hk. pose proof (row_nonneg I W Fair i S k Hi Hk).
      enough (row I 0 L p i S k <= row I 0 L unpaid i S k + cost I L p) by lra.
      unfold row, cost. rewrite <- expected_add. apply (expected_le W). intros A Drawn.
      assert (p A i <= sum (upto n) (p A))
        by (apply term_le_sum; [intros a ?%below; auto | now apply below]).
      pose proof (Pos A i Drawn Hi). pose proof (Pos A k Drawn Hk).
      unfold margin, unpaid. destruct (same _ _); simpl; lra.
    - destruct (reciprocal _ Mass) as [R E]. set (r := 1 / sum M fst) in *.
      set (N := map (fun o => (r * fst o, snd o)) M). exists N.
      assert (HN : lottery_over (matching I) N).
      { split; [| unfold N; rewrite sum_map; cbn [fst]; rewrite sum_scale; lra].
        intros x A ([y B] & [= <- <-] & []%HM)%in_map_iff. split; [nra | easy]. }
      split; [easy |]. split; [| easy]. apply rows_give_iEF; [apply (lottery_weighted HN) |].
      intros A i k (x & (o & [= _ <-] & Ho)%in_map_iff & _)%in_support Hi Hk.
      from (Qmult_le_0_compat r _ (Qlt_le_weak _ _ R) (Rows o i k Ho Hi Hk)).
      unfold row, expected, N. rewrite sum_map, <- sum_scale. apply sum_le. intros. simpl. lra.
  Qed.
End Subsidy.

Theorem subsidy_at_optimum I OPT epsilon : 0 < epsilon -> optimal_subsidy I OPT ->
  exists L p, subsidy_pair I epsilon L p /\ cost I L p == OPT.
Proof.
  intros Tolerance [Least Near]. destruct (envy_is_bounded I) as (V & Positive & Bounded).
  destruct (Q_dec 0 OPT) as [[Paid | Negative] | Free].
  - destruct (some_small _ (small_linear (epsilon * OPT) (- V) ltac:(nra))) as (gap & Gap & Slight).
    destruct (Near gap Gap) as (L & p & Pair & Cost). specialize (Least L p Pair).
    assert (E : OPT / cost I L p * cost I L p == OPT) by (field; lra). set (a := OPT / _) in E.
    assert (Range : 0 <= a <= 1) by nra.
    destruct (pay_less I epsilon V Bounded L p a Pair Range) as (q & ? & ?).
    + assert ((1 - a) * OPT <= gap) by nra. nra.
    + exists L, q. split; [easy | lra].
  - destruct (Near (- OPT * (1 # 2))) as (L & p & ?%cost_nonneg & ?); lra.
  - destruct (free_of_charge I epsilon V Tolerance Positive Bounded) as [L Pair].
    + intros gap (L & p & ? & ?)%Near. exists L, p. split; [easy | lra].
    + exists L, unpaid. split; [easy |]. unfold cost, unpaid. rewrite expected_const, sum_const.
      lra.
Qed.
