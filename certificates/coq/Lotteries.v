(* Expectations, the envy rows that restate iEF without division, and Lemmas 3.1, 3.2 and 3.4. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums.
Import ListNotations.
Open Scope Q_scope.

Lemma same_spec S T : reflect (S = T) (same S T).
Proof. unfold same. destruct (list_eq_dec _ S T); now constructor. Qed.

Lemma same_refl S : same S S = true.
Proof. now destruct (same_spec S S). Qed.

Definition bundles_dec : forall A B : bundles, {A = B} + {A <> B} :=
  list_eq_dec (list_eq_dec Nat.eq_dec).
Definition same_bundles (A B : bundles) : bool := if bundles_dec A B then true else false.

Lemma same_bundles_spec A B : reflect (A = B) (same_bundles A B).
Proof. unfold same_bundles. destruct (bundles_dec A B); now constructor. Qed.

Lemma in_support L A : In A (support L) <-> exists p, In (p, A) L /\ 0 < p.
Proof.
  assert (T : forall p, negb (Qle_bool p 0) = true <-> 0 < p).
  { intros p. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff. split; lra. }
  unfold support. rewrite in_map_iff. split.
  - intros ([p B] & <- & [? ?%T]%filter_In). eauto.
  - intros (p & ? & ?%T). exists (p, A). now rewrite filter_In.
Qed.

Lemma expected_ext L f g : (forall A, f A == g A) -> expected L f == expected L g.
Proof. intros H. apply sum_ext. intros o _. now rewrite H. Qed.

Lemma expected_add L f g : expected L (fun A => f A + g A) == expected L f + expected L g.
Proof. unfold expected. induction L; simpl; lra. Qed.

Lemma expected_sub L f g : expected L (fun A => f A - g A) == expected L f - expected L g.
Proof. unfold expected. induction L; simpl; lra. Qed.

Lemma expected_scale L c f : expected L (fun A => c * f A) == c * expected L f.
Proof. unfold expected. induction L; simpl; [| rewrite IHL]; ring. Qed.

Lemma expected_const L c : expected L (fun _ => c) == sum L fst * c.
Proof. unfold expected. induction L; simpl; lra. Qed.

Lemma expected_sum {X} L (l : list X) f :
  expected L (fun A => sum l (f A)) == sum l (fun x => expected L (fun A => f A x)).
Proof. unfold expected. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale. Qed.

Definition weighted (L : outcomes) : Prop := forall p A, In (p, A) L -> 0 <= p.

Lemma lottery_weighted {allowed L} : lottery_over allowed L -> weighted L.
Proof. intros [H _] p A []%H. easy. Qed.

Lemma drawn_allowed {allowed L A} : lottery_over allowed L -> In A (support L) -> allowed A.
Proof. now intros [H _] (p & []%H & _)%in_support. Qed.

Lemma expected_sure {allowed L} c : lottery_over allowed L -> expected L (fun _ => c) == c.
Proof. intros [_ E]. rewrite expected_const, E. ring. Qed.

Section Weighted.
  Context {L : outcomes} (W : weighted L).

  Lemma expected_lt f g : expected L f < expected L g -> exists A, In A (support L) /\ f A < g A.
  Proof.
    intros ([p A] & Listed & H)%sum_lt. simpl in H. pose proof (W p A Listed). exists A.
    destruct (Qlt_le_dec 0 p); [| assert (p == 0) by lra; nra].
    split; [apply in_support; eauto | nra].
  Qed.

  Lemma expected_le f g : (forall A, In A (support L) -> f A <= g A) -> expected L f
    <= expected L g.
  Proof. intros H. apply Qnot_lt_le. intros (A & ?%H & ?)%expected_lt. lra. Qed.

  Lemma expected_nonneg f : (forall A, In A (support L) -> 0 <= f A) -> 0 <= expected L f.
  Proof. intros H%expected_le. rewrite expected_const in H. lra. Qed.

  Lemma expected_strict f g A : (forall B, In B (support L) -> f B <= g B) ->
    In A (support L) -> f A < g A -> expected L f < expected L g.
  Proof.
    intros H (p & Listed & P)%in_support Less.
    enough (p * (g A - f A) <= expected L (fun B => g B - f B)) by (rewrite expected_sub in *; nra).
    apply (term_le_sum L (fun o => fst o * (g (snd o) - f (snd o))) (p, A)); [| easy].
    intros [q B] HB. simpl. pose proof (W q B HB).
    destruct (Qlt_le_dec 0 q); [| assert (q == 0) by lra; nra].
    assert (f B <= g B) by (apply H, in_support; eauto). nra.
  Qed.

  Lemma chance_positive i S : 0 < chance L i S <-> exists A, In A (support L) /\ share A i = S.
  Proof.
    assert (Zero : expected L (fun _ => 0) == 0) by (rewrite expected_const; ring).
    rewrite <- Zero. split.
    - intros (A & ? & H)%expected_lt. exists A. now destruct (same_spec (share A i) S).
    - intros (A & Drawn & <-). apply (expected_strict _ _ A); [| easy | now rewrite same_refl].
      intros. apply one_if_range.
  Qed.
End Weighted.

Lemma some_outcome {allowed L} : lottery_over allowed L -> exists A, In A (support L).
Proof.
  intros HL. destruct (expected_lt (lottery_weighted HL) (fun _ => 0) (fun _ => 1)) as (A & ? & _);
    [now rewrite !(expected_sure _ HL) | eauto].
Qed.

Lemma expected_at_most {allowed L} f c : lottery_over allowed L ->
  (forall A, In A (support L) -> f A <= c) -> expected L f <= c.
Proof.
  intros HL H. rewrite <- (expected_sure c HL). now apply (expected_le (lottery_weighted HL)).
Qed.

Lemma expected_at_least {allowed L} f c : lottery_over allowed L ->
  (forall A, In A (support L) -> c <= f A) -> c <= expected L f.
Proof.
  intros HL H. rewrite <- (expected_sure c HL). now apply (expected_le (lottery_weighted HL)).
Qed.

Lemma given_shift L i S f g c : 0 < chance L i S -> (forall A, share A i = S -> g A == f A + c) ->
  given L i S g == given L i S f + c.
Proof.
  intros P H. unfold given. rewrite (expected_ext L _ (fun A =>
    one_if (same (share A i) S) * f A + c * one_if (same (share A i) S))).
  - rewrite expected_add, expected_scale. fold (chance L i S). field. lra.
  - intros A. destruct (same_spec (share A i) S); [rewrite H by easy |]; simpl; ring.
Qed.

Lemma given_const L i S g c : 0 < chance L i S -> (forall A, share A i = S -> g A == c) ->
  given L i S g == c.
Proof.
  intros P H. rewrite (given_shift L i S (fun _ => 0) g c P) by (intros A ->%H; ring).
  unfold given, Qdiv. rewrite (expected_ext L _ (fun _ => 0)), expected_const; intros; ring.
Qed.

Definition unpaid : payments := fun _ _ => 0.

Section Instance.
  Context (I : instance).
  Local Notation n := (agents I).

  (** * The three definitions with payments, and the one without, are cases of Definition 6.3 *)

  Lemma iEF_A_is_C L p : iEF_A I L p <-> iEF_C I 0 L (per_agent p).
  Proof.
    split; intros H i k S Hi Hk P; specialize (H i k S Hi Hk P); unfold per_agent in *;
      pose proof (given_const L i S (fun _ => p i) (p i) P (fun _ _ => Qeq_refl _));
      pose proof (given_shift L i S (fun A => worth I i (share A k)) _ (p k) P
        (fun _ _ => Qeq_refl _)); cbv beta in *; lra.
  Qed.

  Lemma iEF_B_is_C L p : iEF_B I L p <-> iEF_C I 0 L (per_bundle p).
  Proof.
    split; intros H i k S Hi Hk P; specialize (H i k S Hi Hk P); unfold per_bundle in *;
      assert (given L i S (fun A => p (share A i)) == p S)
        by (apply given_const; now intros; subst);
      lra.
  Qed.

  Lemma iEF_is_C L : iEF I L <-> iEF_C I 0 L unpaid.
  Proof.
    rewrite <- (iEF_A_is_C L (fun _ => 0)).
    split; intros H i k S Hi Hk P; specialize (H i k S Hi Hk P); cbv beta in *; lra.
  Qed.

  Theorem all_are_C L : (iEF I L <-> iEF_C I 0 L unpaid) /\
    (forall p, iEF_A I L p <-> iEF_C I 0 L (per_agent p)) /\
    (forall p, iEF_B I L p <-> iEF_C I 0 L (per_bundle p)).
  Proof. auto using iEF_is_C, iEF_A_is_C, iEF_B_is_C. Qed.

  (** * Envy rows *)

  Definition margin (epsilon : Q) (p : payments) (i k : nat) (A : bundles) : Q :=
    utility I A i + p A i + epsilon - worth I i (share A k) - p A k.
  Definition row epsilon L p i S k : Q :=
    expected L (fun A => one_if (same (share A i) S) * margin epsilon p i k A).

  Lemma row_given epsilon L p i S k : 0 < chance L i S -> row epsilon L p i S k ==
    chance L i S * (worth I i S + given L i S (fun A => p A i) + epsilon
                    - given L i S (fun A => worth I i (share A k) + p A k)).
  Proof.
    intros P. unfold row, given. set (on A := one_if (same (share A i) S)).
    rewrite (expected_ext L _ (fun A => (worth I i S + epsilon) * on A + on A * p A i
      - on A * (worth I i (share A k) + p A k))).
    - rewrite expected_sub, expected_add, expected_scale. unfold on. fold (chance L i S). field.
      lra.
    - intros A. unfold on, margin, utility.
      destruct (same_spec (share A i) S) as [-> |]; simpl; ring.
  Qed.

  Lemma rows_give_iEF epsilon L p : weighted L ->
    (forall A i k, In A (support L) -> (i < n)%nat -> (k < n)%nat ->
       0 <= row epsilon L p i (share A i) k) -> iEF_C I epsilon L p.
  Proof.
    intros W H i k S Hi Hk P. pose proof (row_given epsilon L p i S k P) as E.
    destruct (proj1 (chance_positive W i S) P) as (A & Drawn & <-).
    specialize (H A i k Drawn Hi Hk). rewrite E in H. nra.
  Qed.

  Section Fair.
    Context {epsilon L p} (W : weighted L) (Fair : iEF_C I epsilon L p).

    Lemma row_nonneg i S k : (i < n)%nat -> (k < n)%nat -> 0 <= row epsilon L p i S k.
    Proof.
      intros Hi Hk. destruct (Qlt_le_dec 0 (chance L i S)) as [P | Never].
      - rewrite row_given by easy. specialize (Fair i k S Hi Hk P). nra.
      - apply (expected_nonneg W). intros A Drawn.
        destruct (same_spec (share A i) S); simpl; [| lra].
        enough (0 < chance L i S) by lra. apply (chance_positive W). eauto.
    Qed.

    (* With any bundle, an agent at times envies the agents ks by nothing in total. If the agent
       envies them in A, then that agent is at times strictly better off. *)
    Lemma content_at_times A i ks : In A (support L) -> (i < n)%nat -> incl ks (upto n) ->
      sum ks (fun k => margin epsilon p i k A) < 0 ->
      exists B, In B (support L) /\ share B i = share A i /\
        0 < sum ks (fun k => margin epsilon p i k B).
    Proof.
      intros Drawn Hi Hks Envy.
      set (f B := sum ks (fun k => one_if (same (share B i) (share A i)) * margin epsilon p i k B)).
      destruct (all_or_one (support L) (fun B => f B <= 0) (fun B => 0 < f B))
        as [All | (B & ? & P)].
      - intros B _. destruct (Qlt_le_dec 0 (f B)); auto.
      - apply (expected_strict W f (fun _ => 0) A) in All;
          [| easy | unfold f; rewrite sum_scale, same_refl; simpl; lra].
        unfold f in All. rewrite expected_const, Qmult_0_r, expected_sum in All.
        destruct (Qlt_not_le _ _ All). apply sum_nonneg. intros k ?%Hks%below. now apply row_nonneg.
      - exists B. unfold f in P. rewrite sum_scale in P.
        destruct (same_spec (share B i) (share A i)); simpl in P; [repeat split; auto |]; lra.
    Qed.
  End Fair.

  (** * Allocations *)

  Lemma shares_add_up A f : allocation I A ->
    sum (upto n) (fun k => sum (share A k) f) == sum (upto (items I)) f.
  Proof.
    intros (owner & Range & ->).
    rewrite (sum_ext _ _ (fun k => sum (upto (items I)) (fun j => one_if (owner j =? k) * f j))).
    - rewrite sum_swap. apply sum_ext. intros j ?%below. apply (sum_at _ _ (fun _ => f j)). auto.
    - intros k ?%below. unfold share. now rewrite nth_upto, sum_filter.
  Qed.

  Lemma share_nonneg A i k : nonnegative I -> allocation I A -> (i < n)%nat -> (k < n)%nat ->
    0 <= worth I i (share A k).
  Proof.
    intros Pos (owner & _ & ->) Hi Hk. unfold share. rewrite nth_upto by easy. apply sum_nonneg.
    intros j [?%below _]%filter_In. auto.
  Qed.

  Lemma share_le_all A i k : nonnegative I -> allocation I A -> (i < n)%nat -> (k < n)%nat ->
    worth I i (share A k) <= worth I i (upto (items I)).
  Proof.
    intros Pos HA Hi Hk%below. unfold worth at 2. rewrite <- (shares_add_up A _ HA).
    apply (term_le_sum _ (fun k => worth I i (share A k))); [| easy].
    intros l ?%below. now apply share_nonneg.
  Qed.

  (** * Lemmas 3.1, 3.2 and 3.4, and the bound of Lemma 3.6 *)

  Theorem iEF_is_ex_ante L : lottery I L -> iEF I L -> ex_ante_envy_free I L.
  Proof.
    intros W%lottery_weighted Fair%iEF_is_C i k Hi Hk.
    assert (H : 0 <= sum L (fun o => 1 * (fst o * margin 0 unpaid i k (snd o)))).
    { apply (weigh_classes same same_spec (fun o => share (snd o) i) L _ (fun _ => 1)); [easy |].
      intros o _. from (row_nonneg W Fair i (share (snd o) i) k Hi Hk).
      apply sum_le. intros. lra. }
    apply Qle_minus_iff. from H. change (?a + - ?b) with (a - b). rewrite <- expected_sub.
    apply sum_le. intros. unfold margin, unpaid. lra.
  Qed.

  Theorem ex_post_is_iEF L : lottery I L -> ex_post_envy_free I L -> iEF I L.
  Proof.
    intros W%lottery_weighted H. apply iEF_is_C, rows_give_iEF; [easy |]. intros A i k _ Hi Hk.
    apply (expected_nonneg W). intros B Drawn. apply Qmult_le_0_compat; [apply one_if_range |].
    specialize (H B Drawn i k Hi Hk). unfold margin, unpaid. lra.
  Qed.

  Lemma fair_share L A i : lottery I L -> iEF I L -> In A (support L) -> (i < n)%nat ->
    worth I i (upto (items I)) <= number n * utility I A i.
  Proof.
    intros HL Fair%iEF_is_C Drawn Hi.
    assert (Total : forall B, In B (support L) -> sum (upto n) (fun k => margin 0 unpaid i k B)
      == number n * utility I B i - worth I i (upto (items I))).
    { intros B HB%(drawn_allowed HL). unfold worth. rewrite <- (shares_add_up B _ HB).
      rewrite <- (upto_length n) at 2. rewrite <- sum_const, <- sum_sub.
      apply sum_ext. intros. unfold margin, unpaid, worth. ring. }
    apply Qnot_lt_le. intros Short.
    destruct (content_at_times (lottery_weighted HL) Fair A i (upto n)) as (B & HB & E & P); auto.
    - apply incl_refl.
    - rewrite Total by easy. lra.
    - rewrite Total in P by easy. unfold utility in *. rewrite E in P. lra.
  Qed.

  Theorem iEF_is_proportional L A : lottery I L -> iEF I L -> In A (support L) -> proportional I A.
  Proof.
    intros HL Fair Drawn i Hi. pose proof (fair_share L A i HL Fair Drawn Hi).
    assert (1 <= number n) by (apply number_positive; lia). apply Qle_shift_div_r; lra.
  Qed.

  Theorem envy_bound L A i k : normalised I -> lottery I L -> iEF I L -> In A (support L) ->
    (i < n)%nat -> (k < n)%nat -> i <> k ->
    worth I i (share A k) - utility I A i <= 1 - 2 / number n.
  Proof.
    intros [Pos One] HL Fair Drawn Hi Hk Other. pose proof (drawn_allowed HL Drawn) as HA.
    pose proof (iEF_is_proportional L A HL Fair Drawn i Hi) as Share. rewrite One in Share by easy.
    enough (worth I i (share A k) + utility I A i <= 1) by (unfold Qdiv in *; lra).
    rewrite <- (One i Hi). unfold worth at 2. rewrite <- (shares_add_up A _ HA). unfold utility.
    rewrite <- (sum_at n k (fun l => worth I i (share A l))) by easy.
    rewrite <- (sum_at n i (fun l => worth I i (share A l))), <- sum_add by easy.
    apply sum_le. intros l Hl%below. pose proof (share_nonneg A i l Pos HA Hi Hl).
    unfold worth in *. cases; simpl; lra.
  Qed.
End Instance.
