(* Theorem 6.5: which lotteries A-payments can make iEF. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries.
Import ListNotations.
Open Scope Q_scope.

Fixpoint sequences (n length : nat) : list (list nat) :=
  match length with
  | O => [[]]
  | S length => [] :: flat_map (fun k => map (cons k) (sequences n length)) (upto n)
  end.

Lemma in_sequences n size : forall l, incl l (upto n) -> (length l <= size)%nat ->
  In l (sequences n size).
Proof.
  induction size; intros [| k l] Sub Short; simpl in *; auto; [lia |]. right.
  apply incl_cons_inv in Sub as []. apply in_flat_map. exists k. split; [easy |].
  apply in_map, IHsize; [easy | lia].
Qed.

Section Graph.
  Context (n : nat) (w : nat -> nat -> Q).

  Definition simple (l : list nat) : Prop := NoDup l /\ incl l (upto n).

  Lemma simple_dec l : {simple l} + {~ simple l}.
  Proof.
    unfold simple. induction l as [| a l [[D Sub] | No]].
    - left. split; [constructor | easy].
    - destruct (in_dec Nat.eq_dec a l); [right; now intros [[]%NoDup_cons_iff _] |].
      destruct (in_dec Nat.eq_dec a (upto n)); [left | right; now intros [_ []%incl_cons_inv]].
      split; [now constructor | now apply incl_cons].
    - right. intros [[]%NoDup_cons_iff []%incl_cons_inv]. tauto.
  Qed.

  Lemma path_split front : forall i k back,
    path_weight w i (front ++ k :: back) == path_weight w i (front ++ [k]) + path_weight w k back.
  Proof. induction front; intros; simpl; [| rewrite IHfront]; ring. Qed.

  Lemma simple_split front i back : simple (front ++ i :: back) ->
    simple (i :: front) /\ simple (i :: back).
  Proof.
    intros [D Sub]. split; (split; [| intros x H; apply Sub, in_app_iff; simpl in *; tauto]).
    - apply NoDup_remove in D as [D New]. constructor; [rewrite in_app_iff in New; tauto |].
      clear - D. induction back; [now rewrite app_nil_r in D | eauto using NoDup_remove_1].
    - clear - D. induction front; [easy |]. apply IHfront. now apply NoDup_cons_iff in D.
  Qed.

  Lemma heaviest_path i : (i < n)%nat -> exists best, simple (i :: best) /\
    forall path, simple (i :: path) -> path_weight w i path <= path_weight w i best.
  Proof.
    intros Hi.
    set (paths := filter (fun l => if simple_dec (i :: l) then true else false) (sequences n n)).
    assert (Listed : forall l, simple (i :: l) -> In l paths).
    { intros l Simple. apply filter_In. split; [| now destruct (simple_dec _)].
      destruct Simple as [D Sub]. pose proof (NoDup_incl_length D Sub) as Short.
      rewrite upto_length in Short.
      apply in_sequences; [now apply incl_cons_inv in Sub | simpl in *; lia]. }
    destruct (greatest_attained paths (path_weight w i) []) as (best & [_ Simple]%filter_In & E).
    { apply Listed. split; [repeat constructor; easy | intros ? [<- | []]; now apply below]. }
    exists best. split; [now destruct (simple_dec _) |]. intros path ?%Listed. rewrite <- E.
    now apply le_greatest.
  Qed.

  (* Pay each agent the weight of the heaviest path that starts there. *)
  Lemma potentials (I : instance) : agents I = n -> no_positive_cycle I w ->
    exists p, forall i k, (i < n)%nat -> (k < n)%nat -> w i k + p k <= p i.
  Proof.
    intros N Cycles. unfold no_positive_cycle in Cycles. rewrite N in Cycles.
    destruct (choose [] n _ heaviest_path) as [best Best].
    exists (fun i => path_weight w i (best i)). intros i k Hi Hk.
    change (path_weight w i (k :: best k) <= path_weight w i (best i)).
    destruct (Best k Hk) as [Simple _], (Best i Hi) as [_ Heaviest].
    destruct (in_dec Nat.eq_dec i (k :: best k)) as [(front & back & E)%in_split | New].
    - rewrite E in *. rewrite path_split. apply simple_split in Simple as [[D Sub] Back%Heaviest].
      specialize (Cycles i front D Sub). lra.
    - apply Heaviest. destruct Simple.
      split; [now constructor | apply incl_cons; [now apply below | easy]].
  Qed.

  Lemma cycle_permutation i rest : (forall k, (k < n)%nat -> w k k == 0) -> simple (i :: rest) ->
    exists f, permutation n f /\ f i = hd i rest /\ (forall k, ~ In k (i :: rest) -> f k = k) /\
      sum (upto n) (fun k => w k (f k)) == path_weight w i (rest ++ [i]).
  Proof.
    intros Loops. induction rest as [| k rest IH]; intros [D Sub];
      assert (Hi : (i < n)%nat) by (apply below, Sub; now left).
    { exists (fun k => k). repeat split; auto. simpl. rewrite Loops, sum_zero; [easy | | easy].
      intros k ?%below. auto. }
    assert (Hk : (k < n)%nat) by (apply below, Sub; simpl; auto).
    apply (NoDup_remove [i]) in D as [D New]. simpl in D, New.
    destruct IH as (f & P & Next & Fixed & Total).
    { split; [easy |]. intros x H. apply Sub. simpl in *. tauto. }
    assert (Apart : i <> k) by tauto. pose proof (Fixed k New) as Stays.
    exists (fun a => f (swap i k a)). split; [auto using permutation_compose, swap_permutes |].
    unfold swap. split; [now cases |]. split.
    - intros a H. simpl in H. cases; try (subst; tauto). apply Fixed. simpl. tauto.
    - rewrite (sum_ext _ _ (fun a => w a (f a) + one_if (i =? a) * (w i k - w i (f i))
        + one_if (k =? a) * (w k (f i) - w k k))).
      + rewrite !sum_add, !(sum_at n _ (fun _ => _)), Total, Loops, Next by easy.
        destruct rest; simpl; ring.
      + intros a _. cases; subst; rewrite ?Stays; simpl; ring.
  Qed.
End Graph.

Section Characterisation.
  Context (I : instance) (L : outcomes) (HL : lottery I L).
  Local Notation n := (agents I).

  Definition no_better_permutation : Prop := forall (S : nat -> bundle) sigma,
    (forall i, (i < n)%nat -> 0 < chance L i (S i)) -> permutation n sigma ->
    sum (upto n) (fun i => given L i (S i) (fun A => worth I i (share A (sigma i))))
    <= sum (upto n) (fun i => worth I i (S i)).

  Let W := lottery_weighted HL.

  Lemma payments_to_permutations : (exists p, iEF_A I L p) -> no_better_permutation.
  Proof.
    intros [p Fair] S sigma Possible P.
    apply (Qplus_le_l _ _ (sum (upto n) p)). rewrite <- (sum_reindex n sigma p P) at 1.
    rewrite <- !sum_add. apply sum_le. intros i Hi%below. apply Fair; auto. now apply P.
  Qed.

  Lemma envy_attained i k : exists S, 0 < chance L i S /\
    interim_envy I L i k == given L i S (fun A => worth I i (share A k)) - worth I i S.
  Proof.
    destruct (some_outcome HL) as [A Drawn]. unfold interim_envy.
    edestruct (greatest_attained (support L)) as (B & HB & E); [eassumption |].
    exists (share B i). split; [apply (chance_positive W); eauto | exact E].
  Qed.

  Lemma permutations_to_cycles : no_better_permutation -> no_positive_cycle I (interim_envy I L).
  Proof.
    intros H i rest D Sub.
    destruct (cycle_permutation n (interim_envy I L) i rest) as (f & P & _ & _ & <-); [| easy |].
    { intros k _. destruct (envy_attained k k) as (S & Possible & ->).
      rewrite (given_const L k S _ (worth I k S)); [ring | easy | now intros A ->]. }
    destruct (choose [] n _ (fun k _ => envy_attained k (f k))) as [S Worst].
    rewrite sum_ext by (intros k Hk%below; apply (Worst k Hk)). rewrite sum_sub.
    specialize (H S f (fun k Hk => proj1 (Worst k Hk)) P). lra.
  Qed.

  Lemma cycles_to_payments : no_positive_cycle I (interim_envy I L) -> exists p, iEF_A I L p.
  Proof.
    intros [p Pays]%(potentials n); [| easy]. exists p.
    intros i k S Hi Hk (B & Drawn & <-)%(chance_positive W). specialize (Pays i k Hi Hk).
    unfold interim_envy in Pays. rewrite <- (le_greatest _ _ B Drawn) in Pays.
    unfold utility in Pays. lra.
  Qed.

  Theorem characterisation : ((exists p, iEF_A I L p) <-> no_better_permutation) /\
    ((exists p, iEF_A I L p) <-> no_positive_cycle I (interim_envy I L)).
  Proof.
    pose proof payments_to_permutations. pose proof permutations_to_cycles.
    pose proof cycles_to_payments. tauto.
  Qed.
End Characterisation.
